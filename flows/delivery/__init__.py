"""Sends a sealed report to its readers, and alerts to the people who run it."""
