"""Give every job of the programme a date, within the crew's days and hours."""
