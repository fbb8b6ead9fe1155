"""Lives, trends and the item register in; advice, a schedule and a forecast out.

`planning.plan` is the door.
"""
