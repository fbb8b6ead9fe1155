"""What an auditor does with a run's figures: replay, diff, explain, query and export."""
