"""Results for people to read: summaries, worked solutions and pictures."""
