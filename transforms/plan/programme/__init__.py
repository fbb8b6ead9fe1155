"""Work out the recurring jobs, and whether those of earlier plans were done on time."""
