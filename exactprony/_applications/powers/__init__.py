"""Waring decomposition: the moments of a form, and linear forms from nodes."""
