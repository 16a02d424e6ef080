"""Recovery in floating point."""
