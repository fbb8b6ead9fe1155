"""What an auditor does with an archive: verify, replay, compare, explain, sign and export."""
