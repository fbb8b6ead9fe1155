"""Decides which rows are failures, and what the others are."""
