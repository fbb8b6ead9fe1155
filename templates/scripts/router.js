// Shows the view that the address names, such as #item?asset=D&part=hose. Any other address is a place in the report.

const VIEWS = { events: eventsView, asset: assetView, item: itemView, job: jobView, jobs: weekView, due: dueView, rows: rowsView, search: searchView };
const reportTitle = document.title;
let field = null;

function parseAddress(address) {
  const [, view, query] = address.match(/^#(\w+)\?(.*)$/s) ?? [];
  return { view: Object.hasOwn(VIEWS, view) ? view : null, filters: Object.fromEntries(new URLSearchParams(query)) };
}

const stops = () => [...document.querySelectorAll("main a, main svg[tabindex]")];

// So that Back returns to the same line, and the keyboard to the same link.
function rememberPlace() {
  history.replaceState({ ...history.state, scroll: scrollY, stop: stops().indexOf(document.activeElement) }, "");
}

// `changed` names the filter that leads there, which keeps the focus.
function go(address, changed = null) {
  if (address === location.hash) return;
  // Words that are being typed are one step of the history.
  const isTypingOn = changed === "text" && history.state?.field === "text";
  rememberPlace();
  field = changed && { field: changed, scroll: scrollY };
  if (isTypingOn) location.replace(address);
  else location.hash = address;
}

async function showAddress() {
  const address = location.hash, { view, filters } = parseAddress(address);
  const holder = document.getElementById("view"), search = document.querySelector(".bar-top input");
  const data = view && (await loadData());
  if (address !== location.hash) return;
  if (field) history.replaceState(field, "");
  field = null;
  hideTip();
  holder.replaceChildren(...(view ? present([VIEWS[view](data, filters)]) : []));
  document.body.classList.toggle("viewing", Boolean(view));
  document.title = view ? `${holder.querySelector("h1").textContent} \u00b7 ${reportTitle}` : reportTitle;
  const isTyping = view === "search" && document.activeElement === search;
  if (!isTyping) search.value = view === "search" ? (filters.q ?? "") : "";
  const { scroll, stop, field: name } = history.state ?? {};
  const filter = [...holder.querySelectorAll("[name]")].find((each) => each.name === name);
  const anchor = !view && document.getElementById(address.slice(1));
  if (!isTyping) (stops()[stop] ?? filter ?? holder.querySelector("h1"))?.focus({ preventScroll: true });
  if (filter?.type === "search") filter.setSelectionRange(filter.value.length, filter.value.length);
  if (scroll === undefined && anchor) anchor.scrollIntoView();
  else scrollTo(0, scroll ?? 0);
}

function startViews() {
  for (const each of document.querySelectorAll("a[data-view]")) each.href = each.dataset.view;
  for (const each of document.querySelectorAll(".scripted")) each.hidden = false;
  document.addEventListener("click", (event) => event.target.closest("a[href]") && rememberPlace());
  addEventListener("hashchange", showAddress);
  startSearch(document.querySelector(".bar-top form"));
  if (parseAddress(location.hash).view) showAddress();
}
