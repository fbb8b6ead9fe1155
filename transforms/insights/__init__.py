"""Find what a reliability consultant would point out, rank it with the advice, and follow it up."""
