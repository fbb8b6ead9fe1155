"""The sections on the block diagram, the fault tree and the FMEA."""
