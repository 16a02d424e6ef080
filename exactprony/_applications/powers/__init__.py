"""Sums of powers: a form is a table of moments, and its linear forms are the nodes of their exponential sum."""
