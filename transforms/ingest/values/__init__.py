"""Cells of text in, dates, clock times, durations and numbers out."""
