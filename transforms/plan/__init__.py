"""Lives, trends and the item register in, `advice` and `schedule` out. `planning.plan` is the door."""
