"""Find the major components, count their lives from changeout to changeout, and budget for the next."""
