"""Samples, grids, black boxes, and the way into them from other libraries."""
