"""Turns findings into questions, answers into edits of a site's files, and edits into their effect."""
