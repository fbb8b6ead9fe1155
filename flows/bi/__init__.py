"""One data set over all sites and months, for BI tools."""
