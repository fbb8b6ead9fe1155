"""The sections for engineers and auditors, other than those on the system."""
