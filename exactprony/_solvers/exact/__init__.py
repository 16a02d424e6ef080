"""Recovery in exact arithmetic."""
