"""Multi-indices, limits, progress, and numbers as values and as text."""
