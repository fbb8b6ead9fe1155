"""Finds what is open on a site, and saves the answers."""
