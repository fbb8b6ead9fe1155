"""Add the timeline up, by month, by loss, by item and by asset."""
