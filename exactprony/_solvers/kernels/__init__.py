"""Nodes as the zeros of the ideal that a Hankel kernel generates, where the samples give no tables directly.

This solves moments that are not flat, lets known nodes stand in for samples, and finds nodes that signals share.
"""
