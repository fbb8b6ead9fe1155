"""Check a model against the lives: fit tests, trend tests and plots that assume no distribution."""
