// The views of one asset and of one item.

const RECENT_ORDERS = 10;

function notFound(name) {
  return [heading(name), make("p", {}, t("This report has nothing by that name.")), make("p", { className: "note" }, document.getElementById("left-out").textContent)];
}

function adviceBox(item) {
  return item && make("div", { className: "advised name" }, make("p", { className: "what" }, item.advice), make("p", {}, item.why));
}

function insightBoxes(insights) {
  return titled(t("Insights"), insights.map((each) => make("div", { className: "insight name" },
    make("h3", {}, link(each.title, "events", { insight: each.id })), make("p", {}, each.finding), make("p", { className: "step" }, each.step))));
}

// The insights that name this part, and either name its asset or rest on some of its events.
function insightsAbout({ equipment, events }, { asset, part }, rows) {
  const own = new Set(rows.map((row) => row.at));
  const restsOnIt = (insight) => events.insights.get(keyOf(insight.id))?.events.some((at) => own.has(at));
  return equipment.insights.filter((each) => part && each.component === part && (each.asset === asset || restsOnIt(each)));
}

// The last twelve months' figures of assets or items, each leading to its events. An item's cost is of its failures.
function figureColumns({ site, events }, isOfItems) {
  const figure = (name, show, kind) => (row) => {
    const filters = { figure: name, from: site.year[0], to: site.year[1], kind, asset: row.asset, part: isOfItems ? row.component : null };
    return row[name] ? link(show(row[name]), "events", filters) : show(row[name] ?? 0);
  };
  const cost = (value) => money(site, value);
  return [
    [t("Failures"), "number", figure("failures", number, "failure")],
    site.hasHours && [t("Hours lost"), "number", figure("unplanned_hours", hours, "failure")],
    events.hasCosts && (isOfItems ? [t("Cost of failures"), "number", figure("cost", cost, "failure")] : [t("Cost of all work"), "number", figure("cost", cost)]),
  ];
}

function besideSisters(data, asset, part) {
  const { site, equipment } = data, own = equipment.assetOf.get(asset), isOfItems = part !== undefined;
  const sisters = own?.sisters ? equipment.assets.filter((each) => each === own || (each.sisters === own.sisters && each.isInService)) : present([own]);
  const rowOf = (each) => (isOfItems ? (equipment.itemOf.get(keyOf(each.asset, part)) ?? { asset: each.asset, component: part }) : each);
  const rows = [...sisters.filter((each) => each === own), ...sisters.filter((each) => each !== own)].map(rowOf);
  const name = (row) => {
    if (row.asset === asset || !row.name) return isOfItems ? itemName(data, row.asset, part) : row.name;
    return isOfItems ? itemLink(data, row) : link(row.name, "asset", { asset: row.asset });
  };
  const title = sisters.length > 1 ? t("Beside its sisters, in {span}", { span: site.yearName }) : t("In {span}", { span: site.yearName });
  const columns = [[isOfItems ? t("Item") : t("Asset"), "name", name], ...figureColumns(data, isOfItems)];
  return site.scheduled.length > 0 && titled(title, list(title, columns, rows, (row) => (row.asset === asset ? "baseline" : "")),
    own?.isGuess > 0 && make("p", { className: "note" }, t("That these are sister machines is a guess from their names and their work.")));
}

// What the two views share: its orders, and what is planned for it.
function historyAndPlan(data, filters, rows) {
  const { equipment } = data, isOfAsset = filters.part === undefined;
  const own = (listed) => listed.filter((row) => row.asset === filters.asset && (isOfAsset || row.component === filters.part));
  const hasParts = isOfAsset && rows.some((row) => valueOf(data.events.component, row.at));
  return [
    leftOutWarning(data, filters),
    rows.length > 0 && titled(t("Its orders"), timeline(data, rows), eventList(data, rows.slice(-RECENT_ORDERS).reverse(), hasParts),
      make("p", {}, link(t("All its events ({n}), to filter or save", { n: number(rows.length) }), "events", filters))),
    titled(t("Routines"), routineList(data, own(equipment.routines))),
    titled(t("The next jobs"), jobList(data, own(equipment.jobs))),
    titled(t("Major components"), changeoutList(own(equipment.changeouts))),
  ];
}

// The report has drawn the curves already, so the view shows copies.
function curvesOf(asset, part) {
  const isOwn = (holder) => {
    const { filters } = parseAddress(holder.dataset.curves);
    return filters.asset === asset && filters.part === part;
  };
  const copies = [...document.querySelectorAll("main > section [data-curves]")].filter(isOwn).map((holder) => holder.cloneNode(true));
  for (const copy of copies) copy.querySelectorAll("svg[data-tips]").forEach((chart) => addTips(chart));
  return titled(t("Its life model"), copies);
}

function assetView(data, { asset }) {
  const { equipment } = data, filters = { asset }, rows = select(data, filters);
  if (asset === undefined || (!equipment.assetOf.has(asset) && !rows.length)) return notFound(asset ?? "");
  const items = equipment.items.filter((item) => item.asset === asset), hasParts = items.some((item) => item.component);
  const columns = [
    [t("Part"), "name", (item) => link(item.component || data.site.noPart, "item", { asset, part: item.component })],
    [t("Advice"), "words", (item) => item.advice],
    ...figureColumns(data, true),
  ];
  const title = t("Its parts, in {span}", { span: data.site.yearName });
  return [
    heading(assetName(data, asset)),
    !hasParts && adviceBox(items[0]),
    besideSisters(data, asset),
    insightBoxes(equipment.insights.filter((each) => each.asset === asset)),
    hasParts && titled(title, list(title, columns, items)),
    historyAndPlan(data, filters, rows),
    !hasParts && curvesOf(asset, ""),
  ];
}

function itemView(data, { asset, part = "" }) {
  const { equipment } = data, item = equipment.itemOf.get(keyOf(asset, part));
  if (!part && !equipment.items.some((each) => each.asset === asset && each.component)) return assetView(data, { asset });
  const filters = { asset, part }, rows = select(data, filters);
  if (asset === undefined || (!item && !rows.length)) return notFound(itemName(data, asset ?? "", part));
  return [
    heading(itemName(data, asset, part)),
    make("p", { className: "scope name" }, t("Asset"), ": ", link(assetName(data, asset), "asset", { asset })),
    adviceBox(item),
    besideSisters(data, asset, part),
    insightBoxes(insightsAbout(data, filters, rows)),
    historyAndPlan(data, filters, rows),
    curvesOf(asset, part),
  ];
}
