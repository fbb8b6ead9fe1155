"""From items to the plant: block diagrams, fault trees, availability, AHP, allocation and FMEA."""
