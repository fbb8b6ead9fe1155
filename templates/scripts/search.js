// The one search box, and the view of what it finds: assets, their parts, and the text of orders.

const MOST_FOUND = 60;

function searchView(data, { q = "" }) {
  const { site, equipment } = data, textOf = (asset) => `${assetName(data, asset)} ${asset} ${equipment.assetOf.get(asset)?.logged ?? ""}`;
  const withParts = new Set(equipment.items.filter((item) => item.component).map((item) => item.asset));
  const items = equipment.items.filter((item) => withParts.has(item.asset));
  const texts = [...equipment.assets.map((each) => textOf(each.asset)), ...items.map((each) => `${textOf(each.asset)} ${each.component}`)];
  const all = [...equipment.assets, ...items], found = matching(q, texts).map((at) => all[at]);
  const orders = q.trim() ? select(data, { text: q }).length : 0;
  const entry = (row) => {
    const facts = present([
      row.failures > 0 && `${t("Failures")}: ${number(row.failures)}`,
      row.unplanned_hours > 0 && `${t("Hours lost")}: ${hours(row.unplanned_hours)}`,
      row.advice,
    ]);
    return make("li", {}, "component" in row ? itemLink(data, row) : link(row.name, "asset", { asset: row.asset }), note(facts.join(" \u00b7 ")));
  };
  return [
    heading(q.trim() ? t("Search: {words}", { words: q }) : t("Assets and parts")),
    make("p", { className: "scope", role: "status" }, t("Assets and parts found: {n}. Their figures are for {span}.", { n: number(found.length), span: site.yearName })),
    found.length > 0 && make("ul", { className: "found name" }, found.slice(0, MOST_FOUND).map(entry)),
    found.length > MOST_FOUND && make("p", { className: "note" }, t("These are the first {n}. Type more to narrow them.", { n: number(MOST_FOUND) })),
    orders > 0 && make("p", { className: "found" }, link(t("Orders with these words: {n}", { n: number(orders) }), "events", { text: q })),
  ];
}

// Typing shows what matches, as one step of the history. Enter opens the first.
function startSearch(form) {
  const input = form.querySelector("input");
  let showing;
  input.addEventListener("focus", loadData, { once: true });
  input.addEventListener("input", () => {
    const isSearching = parseAddress(location.hash).view === "search";
    if (!isSearching) rememberPlace();
    history[isSearching ? "replaceState" : "pushState"](null, "", addressOf("search", { q: input.value }));
    showing = showAddress();
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    await showing;
    if (parseAddress(location.hash).view === "search") document.querySelector("#view .found a")?.click();
    else go(addressOf("search", { q: input.value }));
  });
}
