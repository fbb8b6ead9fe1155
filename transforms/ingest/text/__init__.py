"""Reads names and free text."""
