"""`wearout fit`, and what it prints."""
