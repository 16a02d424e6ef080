"""From samples to a checked sum of exponentials."""
