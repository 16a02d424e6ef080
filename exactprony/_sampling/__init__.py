"""Multi-indices, samples, black boxes and files."""
