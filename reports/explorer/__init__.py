"""The data that the HTML report carries for its views, which `templates/scripts/` shows."""
