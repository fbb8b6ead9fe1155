"""Runs a site: one month, every month that is due, or many sites."""
