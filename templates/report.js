// Sorting, filtering, and values under the pointer. The page is whole without it. It writes only text.
"use strict";

const words = document.body.dataset;
const collator = new Intl.Collator(document.documentElement.lang, { numeric: true, sensitivity: "base" });
const make = (tag, properties) => Object.assign(document.createElement(tag), properties);

// A number, a text, or null for a cell with no value.
function keyOf(cell) {
  if (cell.dataset.order) return Number(cell.dataset.order);
  const text = cell.textContent.trim();
  if (!text || text === "\u2013") return null;
  if (!cell.matches(".number, .range, .bar")) return text;
  const found = text.match(/[-\u2212]?\d[\d.,\u00a0\u202f]*/);
  if (!found) return null;
  const [whole, part = ""] = found[0].split(words.decimal).map((each) => each.replace(/\D/g, ""));
  return Number(`${whole}.${part}0`) * (/^\d/.test(found[0]) ? 1 : -1);
}

function sortable(table) {
  const body = table.tBodies[0], rows = [...body.rows], headers = [...table.tHead.rows[table.tHead.rows.length - 1].cells];
  headers.forEach((header, at) => {
    const button = make("button", { type: "button" });
    button.append(...header.childNodes);
    header.append(button);
    button.addEventListener("click", () => {
      // Figures start from the largest, and a second click turns the order round.
      const was = header.getAttribute("aria-sort");
      const isDown = was ? was === "ascending" : header.matches(".number, .range, .bar, .heat");
      headers.forEach((each) => each.removeAttribute("aria-sort"));
      header.setAttribute("aria-sort", isDown ? "descending" : "ascending");
      const keyed = rows.map((row) => [keyOf(row.cells[at]), row]);
      keyed.sort(([a], [b]) => {
        if (a === null || b === null) return (a === null) - (b === null);
        const order = typeof a === "number" && typeof b === "number" ? a - b : collator.compare(a, b);
        return isDown ? -order : order;
      });
      body.append(...keyed.map(([, row]) => row));
    });
  });
}

function filterable(table) {
  const frame = table.parentElement, rows = [...table.tBodies[0].rows];
  const input = make("input", { type: "search", placeholder: words.filter });
  const count = make("output", { className: "note" }), holder = make("div", { className: "filter" });
  input.setAttribute("aria-label", `${words.filter}: ${frame.getAttribute("aria-label")}`);
  const plain = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
  const texts = rows.map((row) => plain([...row.cells].map((cell) => cell.textContent).join(" ")));
  input.addEventListener("input", () => {
    const wanted = plain(input.value).split(/\s+/).filter(Boolean);
    rows.forEach((row, at) => { row.hidden = !wanted.every((word) => texts[at].includes(word)); });
    count.textContent = wanted.length ? `${words.matches} ${rows.filter((row) => !row.hidden).length}` : "";
  });
  holder.append(input, count);
  frame.before(holder);
}

const tip = make("div", { className: "tip", hidden: true }), spot = make("div", { className: "spot", hidden: true });
const hide = () => { tip.hidden = spot.hidden = true; };

// The pointer brings up the nearest value, and the arrow keys walk through them.
function telling(chart) {
  const points = JSON.parse(chart.dataset.tips);
  let current = -1;
  function show(at) {
    current = at;
    const [x, y] = points[at], place = new DOMPoint(x, y).matrixTransform(chart.getScreenCTM());
    const here = points.filter((each) => each[0] === x && each[1] === y).map((each) => each[2]);
    tip.textContent = here.slice(0, 4).join("; ") + (here.length > 4 ? "; \u2026" : "");
    tip.hidden = spot.hidden = false;
    tip.style.left = "0";
    const left = Math.max(4, Math.min(place.x - tip.offsetWidth / 2, document.documentElement.clientWidth - tip.offsetWidth - 4));
    Object.assign(tip.style, { left: `${left + scrollX}px`, top: `${place.y + scrollY - tip.offsetHeight - 10}px` });
    Object.assign(spot.style, { left: `${place.x + scrollX}px`, top: `${place.y + scrollY}px` });
  }
  function point(event) {
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.getScreenCTM().inverse());
    const distances = points.map((each) => Math.hypot(each[0] - x, (each[1] - y) / 4));
    show(distances.indexOf(Math.min(...distances)));
  }
  chart.tabIndex = 0;
  chart.addEventListener("pointermove", point);
  chart.addEventListener("pointerdown", point);
  chart.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hide());
  chart.addEventListener("blur", hide);
  chart.addEventListener("keydown", (event) => {
    const step = { ArrowRight: 1, ArrowLeft: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    show(Math.max(0, Math.min(current + step, points.length - 1)));
  });
}

for (const table of document.querySelectorAll("table.list")) {
  if (table.tBodies[0]?.rows.length > 1) sortable(table);
  if (table.tBodies[0]?.rows.length > 12) filterable(table);
}
document.querySelectorAll("svg[data-tips]").forEach(telling);
document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
tip.setAttribute("role", "status");
document.querySelector("main").append(tip, spot);
