"""Pure functions, tables in and tables out: no Prefect, no network, no writes, no clock."""
