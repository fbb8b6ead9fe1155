"""The table of `wearout.duckdb` that lists the archive."""

from wearout.transforms.tables.schema import Column, Table

RUNS = Table(
    "runs",
    "sealed run. It is only in `wearout.duckdb` and `wearout sql`",
    key=(Column("run_id", "text", "The period and the revision, such as `2019-10.r1`."),),
    values=(
        Column("period", "text", "The month."),
        Column("revision", "integer", "1 for a month's first run."),
        Column("sequence", "integer", "1 for the first run sealed."),
        Column("cutoff", "timestamp", "Where its figures stop."),
        Column("provisional", "text", "Why the run is not final, as in its manifest; else null."),
        Column("sealed_at", "timestamp", "When it was sealed."),
        Column("manifest_sha256", "text", "The hash that the next run and `HEAD` refer to."),
        Column("is_shown", "boolean", "The other tables of `wearout.duckdb` are this run's."),
    ),
)
