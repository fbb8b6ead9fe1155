"""Draw charts and diagrams as SVG. `svg`, `axes` and `plot` are the kit that the other modules use."""
