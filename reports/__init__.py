"""Turn a run's tables into words, charts and documents. Nothing here computes a statistic."""
