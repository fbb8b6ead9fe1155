"""Finds the table in a sheet: its headers, its data rows, and the rows that are something else."""
