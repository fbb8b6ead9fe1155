"""Reads the files beside the logs of stops: lives, meter readings and the register of items."""
