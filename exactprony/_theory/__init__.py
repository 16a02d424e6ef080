"""The paper, a file for each section."""
