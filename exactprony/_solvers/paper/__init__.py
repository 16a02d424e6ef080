"""The route through the paper, from samples to a checked sum."""
