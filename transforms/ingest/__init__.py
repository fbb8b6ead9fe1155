"""Bytes in, `events` and the `ledger` out.

In order: `formats`, `top`, `body` and `layout` find the rows; `columns`, `conventions` and `logged` read
them; `identity`, `correcting`, `coding`, `times` and `judging` decide what becomes of each;
`window` sets the cut-off.
"""
