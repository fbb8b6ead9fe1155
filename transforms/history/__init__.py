"""Counts what happened: merges events into stops, and derives KPIs, losses, lives and findings."""
