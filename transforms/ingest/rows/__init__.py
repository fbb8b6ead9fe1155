"""Turns the mapped cells of a log into typed rows, and repairs the slips that the file itself shows."""
