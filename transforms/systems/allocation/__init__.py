"""Share a reliability target among the blocks of a diagram."""
