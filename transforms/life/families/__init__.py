"""The life distributions."""
