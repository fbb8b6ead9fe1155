"""Example sites, and the vocabulary of headers, months, kinds and parts."""
