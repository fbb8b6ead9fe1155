"""Build block diagrams and fault trees from the settings, and solve their logic exactly."""
