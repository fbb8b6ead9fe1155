"""Word the advice and the plan."""
