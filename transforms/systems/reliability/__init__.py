"""Compute the reliability and mean life of blocks from the life models of their items."""
