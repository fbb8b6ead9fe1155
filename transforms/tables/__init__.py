"""Every column declared once, with its type, unit and meaning. Schemas and docs derive from this."""
