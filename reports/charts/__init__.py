"""Charts as SVG. `axes` and `plot` are the kit, and each other module draws one kind of chart with it."""
