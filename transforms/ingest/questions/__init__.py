"""Turns the doubts that matter into questions."""
