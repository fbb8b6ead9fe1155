"""What people write about a site: its settings, item register and corrections."""
