"""The public names: thin, documented, and with no mathematics of their own."""
