"""Choose one action for each item, and tabulate it beside its alternatives."""
