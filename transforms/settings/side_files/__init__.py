"""The rows of the files beside `wearout.toml`."""
