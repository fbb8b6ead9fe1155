"""Reads the part, its position, the symptom and the action out of descriptions."""
