"""Quotient rings and their nodes: the linear algebra that the paper and the fast routes share."""
