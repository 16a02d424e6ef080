"""Worked solutions: a file for each stretch of the paper's algorithm, and `solution` to put them in order."""
