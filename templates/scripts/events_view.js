// The view of events: the figure that they add up to, the filters, and the list.

const ROWS_AT_A_TIME = 100, MOST_OPTIONS = 2000, TYPING_PAUSE = 300;

// For each figure: its name, its value, how it is shown, and where it is no plain sum, how it is worked out.
function figuresOf(data, filters, sums) {
  const { site } = data, scheduled = scheduledHours(data, filters), cost = (value) => money(site, value);
  const lost = { lost: hours(sums.unplanned), planned: hours(sums.planned), scheduled: hours(scheduled) };
  const down = sums.unplanned + sums.planned;
  return {
    events: [t("Events"), sums.events, number],
    failures: [t("Failures"), sums.failures, number],
    unplanned_hours: [t("Hours lost to failures"), sums.unplanned, hours],
    planned_hours: [t("Hours of planned work"), sums.planned, hours],
    delay_hours: [t("Hours of delay"), sums.delay, hours],
    cost: [t("Cost"), sums.cost, cost],
    undoubted_hours: [
      t("Hours lost to failures"), sums.unplanned - sums.doubted, hours,
      sums.doubted > 0 && t("That leaves out {hours} of stops that may not be real.", { hours: hours(sums.doubted) }),
    ],
    mttr_hours: [
      t("Mean downtime (MTTR)"), sums.repair / sums.repairs, hours,
      t("The whole lengths of the {n} failures that began then and have ended: {hours} in all.", { n: number(sums.repairs), hours: hours(sums.repair) }),
    ],
    availability: [
      t("Availability"), 1 - down / scheduled, percent,
      t("Of {scheduled} scheduled, {lost} went to failures and {planned} to planned work.", lost),
    ],
    mtbf_hours: [
      t("Running time per failure (MTBF)"), (scheduled - down - sums.delay) / sums.failures, hours,
      t("{scheduled} scheduled, less {stood} of stops and delays, divided by the number of failures.", { ...lost, stood: hours(down + sums.delay) }),
    ],
  };
}

function totals(data, filters, rows) {
  const sums = addUp(data.events, rows), figures = figuresOf(data, filters, sums);
  const chosen = Object.hasOwn(figures, filters.figure) ? filters.figure : "events";
  const [label, value, show, working] = figures[chosen];
  const others = ["events", "failures", "cost", ...(data.site.hasHours ? ["unplanned_hours", "planned_hours", "delay_hours"] : [])]
    .filter((name) => figures[name][0] !== label && figures[name][1] !== 0)
    .map((name) => make("div", {}, make("dt", {}, figures[name][0]), make("dd", { "data-figure": name }, figures[name][2](figures[name][1]))));
  return make("div", { className: "totals" },
    make("p", { className: "title" }, label),
    make("p", { className: "value", "data-figure": chosen }, show(value)),
    working && make("p", { className: "note" }, working),
    others.length > 0 && make("dl", { className: "facts" }, others));
}

function kindNames(site) {
  return {
    failure: t("Failures"),
    planned: site.kinds.planned,
    down: t("Failures and planned work"),
    stopped: t("Stops and delays"),
    delay: t("Delays"),
    work: site.kinds.work,
    idle: site.kinds.idle,
  };
}

function eventsTitle(data, filters) {
  const { site, equipment } = data, { asset, part } = filters;
  if ("insight" in filters) return equipment.insights.find((each) => each.id === filters.insight)?.title ?? t("Events");
  if ("event" in filters) return t("One event, as it was logged");
  const place = asset === undefined ? part : part === undefined ? assetName(data, asset) : itemName(data, asset, part);
  const kinds = kindNames(site), all = filters.among ? t("Unplanned orders") : t("Events");
  const what = Object.hasOwn(kinds, filters.kind) ? kinds[filters.kind] : all;
  return present([routineName(data, filters) ?? filters.fault ?? what, place]).join(" \u00b7 ");
}

// The part of a selection's name that its title leaves out.
function eventsScope({ site, events }, filters) {
  const [from, to] = [isPeriod(filters.from) ? filters.from : site.months[0], isPeriod(filters.to) ? filters.to : site.months.at(-1)];
  const named = events.dimensions.filter(({ name }) => `by.${name}` in filters).map(({ name }) => `${name}: ${filters[`by.${name}`] || t("(blank)")}`);
  const mode = "mode" in filters && (filters.mode || t("no mode given"));
  const isWhole = "insight" in filters || "event" in filters;
  return present([(!isWhole || filters.from || filters.to) && monthsName(from, to), mode, named, filters.action === "replace" && t("replacements only"), filters.text && `\u201c${filters.text}\u201d`]).join(" \u00b7 ");
}

// A change of any filter opens a new address, so that Back undoes it.
function change(filters, name, value) {
  const changed = { ...filters, figure: null, [name]: value };
  if (changed.from > changed.to) changed[name === "from" ? "to" : "from"] = value;
  if (name === "sort") changed.figure = filters.figure;
  go(addressOf("events", changed), name);
}

// Options are pairs of a value and its words. A null value stands for no filter.
function chooser(filters, label, name, options) {
  const value = filters[name] ?? null;
  if (!options.some(([each]) => each === value)) options.push([value, value]);
  const choices = options.map(([each, words]) => make("option", { selected: each === value }, words));
  const input = make("select", { name }, choices);
  input.addEventListener("change", () => change(filters, name, options[input.selectedIndex][0]));
  return make("label", {}, make("span", {}, label), input);
}

// Offers the values that the other filters leave, each with its number of events.
function valueChooser(data, filters, label, name, column, nameOf) {
  const { [name]: chosen, ...others } = filters, counts = new Map(chosen === undefined ? [] : [[chosen, 0]]);
  if (column.values.length < 2 && chosen === undefined) return null;
  for (const { at } of select(data, others)) counts.set(valueOf(column, at), (counts.get(valueOf(column, at)) ?? 0) + 1);
  const options = [...counts].sort((a, b) => (b[0] === chosen) - (a[0] === chosen) || b[1] - a[1]).slice(0, MOST_OPTIONS)
    .map(([value, count]) => [value, `${nameOf(value).slice(0, 80)} (${number(count)})`])
    .sort((a, b) => collator.compare(a[1], b[1]));
  return chooser(filters, label, name, [[null, t("All")], ...options]);
}

function filterForm(data, filters) {
  const { site, events } = data, months = site.months.map((period) => [period, monthName(period)]).reverse();
  const kinds = Object.entries(kindNames(site)).filter(([kind]) =>
    kind === filters.kind || (kind === "planned" ? PLANNED : [kind]).some((each) => events.kind.values.includes(each)));
  const text = make("input", { type: "search", name: "text", value: filters.text ?? "" });
  let pause;
  const filterSoon = (event) => {
    clearTimeout(pause);
    if (!event.isComposing) pause = setTimeout(() => text.isConnected && change(filters, "text", text.value || null), TYPING_PAUSE);
  };
  text.addEventListener("input", filterSoon);
  text.addEventListener("compositionend", filterSoon);
  const fields = make("div", { className: "fields" },
    chooser(filters, t("From"), "from", [[null, t("The log's start")], ...months]),
    chooser(filters, t("To"), "to", [[null, t("The cut-off")], ...months]),
    valueChooser(data, filters, t("Asset"), "asset", events.asset, (asset) => assetName(data, asset)),
    valueChooser(data, filters, t("Part"), "part", events.component, (part) => part || site.noPart),
    chooser(filters, t("Kind"), "kind", [[null, t("All")], ...kinds]),
    valueChooser(data, filters, t("Mode"), "mode", events.mode, (mode) => mode || t("no mode given")),
    events.dimensions.map((each) => valueChooser(data, filters, each.name, `by.${each.name}`, each, (value) => value || t("(blank)"))),
    make("label", {}, make("span", {}, t("Words, or an order's number")), text));
  const isOpen = !isPhone() || Boolean(history.state?.field && history.state.field !== "sort");
  return make("details", { className: "filters", open: isOpen }, make("summary", {}, t("Filter")), fields,
    Object.keys(filters).length > 0 && make("p", {}, link(t("Clear the filters"), "events")));
}

// Why a row has fewer hours, or counts as fewer failures, than its own line of the log suggests.
function remarkOn({ site, events }, row) {
  const logged = events.loggedSeconds[row.at], values = { hours: hours(logged / HOUR) };
  const excess = site.hasHours && logged !== null ? row.seconds - logged : 0, isJoined = events.joins[row.at] !== -1;
  return present([
    events.doubted.has(row.at) && t("This stop may not be real."),
    isJoined && t("It overlaps an earlier row, and counts with that as one failure."),
    !row.began && t("It began in an earlier month."),
    excess > 60 && t("Its hours include later rows that overlap it. Its own row has {hours}.", values),
    row.kind === "work" && logged > 0 && t("It took {hours}, but stopped nothing.", values),
    excess < -60 && row.kind !== "work" && (isJoined ? t("Its own row has {hours}.", values)
      : t("Its row has {hours}. The rest lies in another month, in another stop or outside the shifts.", values)),
  ]).join(" ");
}

function eventColumns(data, hasItems = true) {
  const { site, events } = data, of = (column, row) => valueOf(column, row.at);
  const began = ({ at }) => [dayOf(startOf(events, at)), !events.isDateOnly[at] && note(clockOf(startOf(events, at)))];
  const said = (row) => {
    const mode = of(events.mode, row), text = of(events.text, row) || mode || of(events.code, row);
    const facts = present([
      site.kinds[row.kind], mode !== text && mode, of(events.order, row),
      events.dimensions.map((each) => ![mode, ""].includes(of(each, row)) && `${each.name}: ${of(each, row)}`),
    ]);
    const listed = facts.map((fact, nth) => [nth > 0 && " \u00b7 ", make("bdi", {}, fact)]);
    return [
      text && make("p", { className: "typed", dir: "auto" }, text),
      make("p", { className: "note" }, listed),
      remarkOn(data, row) && make("p", { className: "note remark" }, remarkOn(data, row)),
    ];
  };
  const place = (row) => placeInLog(of(events.source, row), of(events.sheet, row), events.row[row.at]);
  return [
    [t("Date"), "date", began],
    hasItems && [t("Item"), "name", (row) => itemLink(data, { asset: of(events.asset, row), component: of(events.component, row) })],
    [t("What the order says"), "words said", said],
    site.hasHours && [t("Hours"), "number", (row) => (row.seconds ? hours(row.seconds / HOUR) : NO_VALUE)],
    events.hasCosts && [t("Cost"), "number", (row) => money(site, row.cost)],
    [t("Row of the log"), "words place", (row) => note(place(row))],
  ].filter(Boolean);
}

function eventList(data, rows, hasItems) {
  const columns = eventColumns(data, hasItems), table = listTable(columns, []);
  const more = make("button", { type: "button", className: "more" }), body = table.tBodies[0];
  function extend() {
    body.append(...rows.slice(body.rows.length, body.rows.length + ROWS_AT_A_TIME).map((row) => listRow(columns, row)));
    more.hidden = body.rows.length === rows.length;
    more.textContent = t("Show more: {shown} of {total} so far", { shown: number(body.rows.length), total: number(rows.length) });
  }
  more.addEventListener("click", extend);
  table.classList.add("events");
  extend();
  return rows.length > 0 ? [table, more] : make("p", {}, t("No event matches."));
}

function measureOf({ site, events }, figure = "") {
  if (figure.endsWith("cost") && events.hasCosts) return "cost";
  return site.hasHours && /hours|availability/.test(figure) ? "hours" : "events";
}

function leftOutWarning(data, filters) {
  return isIncomplete(data, filters) && make("p", { className: "warning" },
    make("strong", {}, t("These totals may be too low.")), " ", document.getElementById("left-out").textContent);
}

function eventsView(data, filters) {
  const rows = select(data, filters), measure = measureOf(data, filters.figure);
  const orders = {
    newest: [t("Newest first"), (a, b) => b.at - a.at],
    oldest: [t("Oldest first"), (a, b) => a.at - b.at],
    ...(data.site.hasHours && { hours: [t("Most hours first"), (a, b) => b.seconds - a.seconds] }),
    ...(data.events.hasCosts && { cost: [t("Dearest first"), (a, b) => (b.cost ?? 0) - (a.cost ?? 0)] }),
  };
  const sort = [filters.sort, measure, "newest"].find((name) => Object.hasOwn(orders, name));
  rows.sort(orders[sort][1]);
  const save = make("button", { type: "button", onclick: () => saveCsv(data, rows) }, t("Save these as CSV"));
  const insight = data.equipment.insights.find((each) => each.id === filters.insight);
  return [
    heading(eventsTitle(data, filters)),
    make("p", { className: "scope name" }, eventsScope(data, filters)),
    insight && make("div", { className: "insight name" }, make("p", {}, insight.finding), make("p", { className: "step" }, insight.step)),
    leftOutWarning(data, filters),
    totals(data, filters, rows),
    !("event" in filters) && [filterForm(data, filters), monthlyChart(data, filters, rows, measure)],
    rows.length > 0 && make("div", { className: "tools" },
      rows.length > 1 && chooser({ ...filters, sort }, t("Order of the list"), "sort", Object.entries(orders).map(([name, [words]]) => [name, words])), save),
    eventList(data, rows),
  ];
}
