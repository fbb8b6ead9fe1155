"""Turn the life models into advice, a schedule and a forecast."""
