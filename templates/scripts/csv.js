// Saves the selected events as CSV, which a spreadsheet opens with their text as text.

// A text that a spreadsheet would take for a formula gets an apostrophe first, as in `writers/safe_csv.py`.
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = /^(\s*[-+=@]|[\t\r])/.test(value) ? `'${value}` : value;
  return `"${text.replaceAll('"', '""')}"`;
}

function saveCsv({ site, events }, rows) {
  const text = (column) => (row) => valueOf(column, row.at);
  const inHours = (seconds) => (site.hasHours && seconds !== null ? Number((seconds / HOUR).toFixed(6)) : null);
  const began = ({ at }) => startOf(events, at).toISOString().slice(0, events.isDateOnly[at] ? 10 : 16).replace("T", " ");
  const columns = [
    [t("Date"), began],
    [t("Asset"), text(events.asset)],
    [t("Component"), text(events.component)],
    [t("Kind"), (row) => site.kinds[row.kind]],
    [t("Code"), text(events.code)],
    [t("Mode"), text(events.mode)],
    [t("What the order says"), text(events.text)],
    [t("Order"), text(events.order)],
    [t("Failures"), (row) => Number(isCounted(events, row))],
    [t("Hours"), (row) => inHours(row.seconds)],
    [t("Hours as logged"), (row) => inHours(events.loggedSeconds[row.at])],
    [t("Cost"), (row) => row.cost],
    ...events.dimensions.map((dimension) => [dimension.name, text(dimension)]),
    [t("File"), text(events.source)],
    [t("Sheet"), text(events.sheet)],
    [t("Row"), (row) => events.row[row.at]],
  ];
  const lines = [columns.map(([header]) => header), ...rows.map((row) => columns.map(([, cell]) => cell(row)))];
  // Without the mark at its start, Excel would not read it as UTF-8.
  const content = `\ufeff${lines.map((cells) => cells.map(csvCell).join(",")).join("\r\n")}\r\n`;
  const href = URL.createObjectURL(new Blob([content], { type: "text/csv" }));
  make("a", { href, download: `events-${site.year[1]}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
