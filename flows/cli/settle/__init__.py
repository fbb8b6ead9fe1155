"""`wearout settle`, and the questions as `wearout check` shows them too."""
