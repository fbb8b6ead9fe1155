"""Decides what becomes of each row: its id, corrections, interval, status and reason."""
