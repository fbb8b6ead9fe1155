"""Decides which column holds what, from the settings or from headers, values and structure."""
