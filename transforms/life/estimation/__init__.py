"""Estimate each family's parameters and their limits, and choose among the families."""
