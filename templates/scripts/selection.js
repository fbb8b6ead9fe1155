// Selects the events that an address asks for, and adds them up as the report's figures count them.

const HOUR = 3600;
const PLANNED = ["planned", "replacement"];
const KIND_GROUPS = {
  planned: PLANNED,
  down: ["failure", ...PLANNED],
  stopped: ["failure", ...PLANNED, "delay"],
};

const monthNumber = (period) => 12 * Number(period.slice(0, 4)) + Number(period.slice(5, 7));
const isPeriod = (text) => /^\d{4}-(0[1-9]|1[0-2])$/.test(text);
const startOf = (events, at) => new Date(60000 * events.minute[at]);

// The first and last month, as places in `site.months`. A stop may have begun before the first.
function monthRange(site, filters) {
  const place = (period) => monthNumber(period) - monthNumber(site.months[0]);
  return [isPeriod(filters.from) ? place(filters.from) : -1, isPeriod(filters.to) ? place(filters.to) : site.months.length - 1];
}

// The named set that the filters ask for, if any.
function setOf(events, filters) {
  const none = { total: 0, events: [] };
  if ("insight" in filters) return events.insights.get(keyOf(filters.insight)) ?? none;
  if ("task" in filters) return events.routines.get(keyOf(filters.of ?? "", filters.task)) ?? none;
  if ("fault" in filters) return events.faults.get(keyOf(filters.fault)) ?? none;
  if (filters.among) return events.unplanned.get(keyOf(filters.among)) ?? none;
  if ("event" in filters) {
    // An event comes with the other rows of its stop.
    const at = events.position.indexOf(Number(filters.event)), first = events.joins[at] >= 0 ? events.joins[at] : at;
    const rows = at < 0 ? [] : [...events.joins.keys()].filter((each) => each === first || events.joins[each] === first);
    return { total: Math.max(rows.length, 1), events: rows };
  }
  return null;
}

function tests(events, filters) {
  const found = [];
  const having = (column, values, placeOf = (at) => at) => {
    const codes = new Set(values.map((value) => column.values.indexOf(value)));
    found.push((at) => codes.has(column.codes[placeOf(at)]));
  };
  if ("asset" in filters) having(events.asset, [filters.asset]);
  if ("part" in filters) having(events.component, [filters.part]);
  if ("action" in filters) having(events.action, [filters.action]);
  // A stop has the mode of its first row.
  if ("mode" in filters) having(events.mode, [filters.mode], (at) => (events.joins[at] >= 0 ? events.joins[at] : at));
  if (filters.kind) having(events.kind, Object.hasOwn(KIND_GROUPS, filters.kind) ? KIND_GROUPS[filters.kind] : [filters.kind]);
  for (const dimension of events.dimensions) {
    if (`by.${dimension.name}` in filters) having(dimension, [filters[`by.${dimension.name}`]]);
  }
  if (filters.text) {
    const columns = [events.text, events.order, events.mode, ...events.dimensions];
    const matches = columns.map((column) => new Set(matching(filters.text, column.values)));
    found.push((at) => columns.some((column, nth) => matches[nth].has(column.codes[at])));
  }
  return found;
}

// Each row is an event's place `at`, whether it `began` in those months, and its `seconds` and `cost` there.
function select({ site, events }, filters) {
  const [first, last] = monthRange(site, filters), wanted = tests(events, filters), rows = [];
  const isWithin = (month) => month >= first && month <= last;
  for (const at of setOf(events, filters)?.events ?? events.minute.keys()) {
    const began = isWithin(events.month[at]);
    let seconds = began ? events.seconds.own[at] : 0;
    for (const [month, later] of events.later.get(at) ?? []) seconds += isWithin(month) ? later : 0;
    if ((began || seconds > 0) && wanted.every((test) => test(at))) {
      rows.push({ at, began, seconds, kind: valueOf(events.kind, at), cost: began ? events.cost[at] : null });
    }
  }
  return rows;
}

const isCounted = (events, row) => row.began && row.kind === "failure" && events.joins[row.at] === -1;

function addUp(events, rows) {
  const sums = { events: rows.length, failures: 0, repairs: 0, cost: 0 };
  const seconds = { unplanned: 0, planned: 0, delay: 0, idle: 0, work: 0, doubted: 0, repair: 0 };
  for (const row of rows) {
    seconds[row.kind === "failure" ? "unplanned" : PLANNED.includes(row.kind) ? "planned" : row.kind] += row.seconds;
    if (events.doubted.has(row.at)) seconds.doubted += row.seconds;
    sums.cost += row.cost ?? 0;
    if (!isCounted(events, row)) continue;
    sums.failures += 1;
    if (events.repairSeconds[row.at] === null) continue;
    sums.repairs += 1;
    seconds.repair += events.repairSeconds[row.at];
  }
  for (const [name, total] of Object.entries(seconds)) sums[name] = total / HOUR;
  return sums;
}

// The scheduled hours of the site or of one asset in the chosen months, or NaN if the page does not have them.
function scheduledHours({ site, equipment }, { asset, from, to }) {
  if (!isPeriod(from) || !isPeriod(to) || (asset !== undefined && from < site.year[0])) return NaN;
  const rows = asset === undefined ? site.scheduled : equipment.scheduled.filter((row) => row.asset === asset);
  return rows.filter((row) => row.period >= from && row.period <= to).reduce((sum, row) => sum + row.scheduled_hours, 0);
}

// Whether the page lacks some of the events that the filters ask for.
function isIncomplete({ site, events }, filters) {
  const set = setOf(events, filters);
  if (set && set.events.length === set.total) return false;
  return events.minute.length < events.total && monthRange(site, filters)[0] < events.firstWholeMonth;
}
