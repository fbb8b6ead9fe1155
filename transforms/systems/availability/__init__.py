"""Compute the availability of blocks, both from models and by replaying the log."""
