"""The sections on what is to come."""
