"""Statistics that only the report shows."""
