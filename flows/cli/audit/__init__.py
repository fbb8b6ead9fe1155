"""The commands that look into an archive."""
