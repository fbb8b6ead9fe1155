// The view of the log's rows that have one status for one reason, such as the duplicates.

function rowsView({ site, events }, { status, reason = "" }) {
  const isMeant = (row) => row.status === status && row.reason === reason;
  const verdict = events.rows.verdicts.find(isMeant), rows = events.rows.listed.filter(isMeant);
  if (!verdict) return notFound(status ?? "");
  const place = (row) => placeInLog(row.source, row.sheet, row.row_number);
  const columns = [
    [t("Row of the log"), "name", place],
    rows.some((row) => row.unread) && [t("What could not be read"), "words name", (row) => row.unread],
    rows.some((row) => row.event >= 0) && [t("Event"), "words", (row) => row.event >= 0 && link(t("See the event"), "events", { event: row.event })],
    rows.some((row) => row.cost !== null) && [t("Cost"), "number", (row) => money(site, row.cost)],
  ];
  return [
    heading(`${verdict.name}: ${number(verdict.total)}`),
    make("p", { className: "scope" }, verdict.meaning),
    list(verdict.name, columns, rows),
    rows.length < verdict.total && make("p", { className: "note" }, t("These are the first {n}. The sealed ledger table has them all.", { n: number(rows.length) })),
  ];
}
