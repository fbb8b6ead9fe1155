"""Tables in, words, charts, HTML and PDF out. Nothing here computes a statistic."""
