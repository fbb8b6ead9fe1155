"""Turns the files' bytes into `events` and the `ledger`.

In order: `formats` gives sheets of text, and `layout` finds the table in them. `columns` and `kinds` decide
what each column holds, and `rows` reads and repairs the values. `validate` decides what becomes of each row,
and `window` sets the cut-off. Guesses and doubts go into `notes`, and `questions` keeps those that matter.
"""
