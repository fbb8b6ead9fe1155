// Lists: building them as `parts.html` does, and sorting, filtering and folding them.

const MOST_UNFOLDED = 15, FOLDED_ROWS = isPhone() ? 6 : 12;
const collator = new Intl.Collator(language.tag, { numeric: true, sensitivity: "base" });

// A column is its header, its cells' class, and a function from a row to what its cell holds.
function listRow(columns, row, className = "") {
  const cells = columns.map(([header, kind, show]) => make("td", { className: kind, "data-label": header }, show(row)));
  return make("tr", { className }, cells);
}

function listTable(columns, rows, classOf = () => "") {
  const headers = columns.map(([header, kind]) => make("th", { scope: "col", className: kind }, header));
  const body = make("tbody", {}, rows.map((row) => listRow(columns, row, classOf(row))));
  return make("table", { className: "list stacks" }, make("thead", {}, make("tr", {}, headers)), body);
}

// A list with all its controls, or nothing if it has no rows.
function list(label, columns, rows, classOf) {
  if (!rows.length) return null;
  const table = listTable(columns.filter(Boolean), rows, classOf);
  const holder = make("div", {}, make("div", { className: "scroll", role: "group", "aria-label": label, tabIndex: 0 }, table));
  addControls(table);
  return holder;
}

// A number, a text, or null for a cell with no value.
function sortKey(cell) {
  const order = cell.dataset.order ?? cell.querySelector("[data-order]")?.dataset.order;
  if (order) return Number(order);
  const text = cell.textContent.trim();
  if (!text || text === NO_VALUE) return null;
  if (!cell.matches(".number, .range, .bar")) return text;
  const found = text.match(/[-\u2212]?\d[\d.,\u00a0\u202f]*/);
  if (!found) return null;
  const [whole, part = ""] = found[0].split(document.body.dataset.decimal).map((each) => each.replace(/\D/g, ""));
  return Number(`${whole}.${part}0`) * (/^\d/.test(found[0]) ? 1 : -1);
}

function addControls(table) {
  const frame = table.parentElement, rows = [...table.tBodies[0].rows];
  let wanted = new Set(rows), isFolded = rows.length > MOST_UNFOLDED;
  const unfold = make("button", { type: "button", className: "more" });

  function refresh() {
    let shown = 0;
    for (const row of table.tBodies[0].rows) row.hidden = !wanted.has(row) || (isFolded && ++shown > FOLDED_ROWS);
    unfold.hidden = !isFolded || wanted.size <= FOLDED_ROWS;
    unfold.textContent = t("Show all {n}", { n: number(wanted.size) });
  }

  frame.classList.add("whole");
  if (rows.length > 1) addSorting(table, rows, refresh);
  if (!isFolded) return;
  frame.before(rowFilter(frame.getAttribute("aria-label"), rows, (found) => {
    wanted = new Set(found);
    refresh();
  }));
  frame.after(unfold);
  unfold.addEventListener("click", () => {
    isFolded = false;
    refresh();
    frame.focus({ preventScroll: true });
  });
  refresh();
}

function addSorting(table, rows, onSorted) {
  const headers = [...table.tHead.rows[table.tHead.rows.length - 1].cells];
  headers.forEach((header, at) => {
    const button = make("button", { type: "button" }, [...header.childNodes]);
    header.append(button);
    button.addEventListener("click", () => {
      // Figures start from the largest, and a second click turns the order round.
      const was = header.getAttribute("aria-sort");
      const isDown = was ? was === "ascending" : header.matches(".number, .range, .bar, .heat");
      headers.forEach((each) => each.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", isDown ? "descending" : "ascending");
      const keyed = rows.map((row) => [sortKey(row.cells[at]), row]);
      keyed.sort(([a], [b]) => {
        if (a === null || b === null) return (a === null) - (b === null);
        const order = typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b);
        return isDown ? -order : order;
      });
      table.tBodies[0].append(...keyed.map(([, row]) => row));
      onSorted();
    });
  });
}

function rowFilter(label, rows, onFound) {
  const words = t("Filter the rows"), count = make("output", { className: "note" });
  const input = make("input", { type: "search", placeholder: words, "aria-label": `${words}: ${label}` });
  // Figures are left out, so that "3" finds pump 3 and not every stop of 3 hours.
  const textOf = (row) => [...row.querySelectorAll(".name, .words, .date")].map((cell) => cell.textContent).join(" ");
  input.addEventListener("input", () => {
    const found = matching(input.value, rows.map(textOf)).map((at) => rows[at]);
    count.textContent = input.value.trim() && t("Rows that match: {n}", { n: number(found.length) });
    onFound(found);
  });
  return make("div", { className: "filter" }, input, count);
}
