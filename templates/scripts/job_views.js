// The views of the plan: one job with the orders behind it, a week's jobs, and the jobs that fell due.

const WEEK = 7 * 24 * HOUR * 1000;

const dated = (text) => make("span", { "data-order": text.replaceAll("-", "") }, day(text));
const taskLink = (row) => link(row.name, "job", { asset: row.asset, part: row.component, task: row.task });

function routineName({ equipment }, { task }) {
  return task === undefined ? null : ([...equipment.routines, ...equipment.jobs].find((each) => each.task === task)?.name ?? task);
}

function routineList(data, routines) {
  return list(t("Routines"), [
    [t("Task"), "name", taskLink],
    [t("Item"), "words", (row) => itemLink(data, row)],
    [t("Every"), "date", (row) => row.cycle],
    [t("Last done"), "date", (row) => dated(row.last_done)],
    [t("Due"), "date", (row) => [dated(row.next_due), note(row.status)]],
  ], routines);
}

function jobList(data, jobs) {
  return list(t("The next jobs"), [
    [t("Due"), "date", (row) => dated(row.due_date)],
    [t("Item"), "name", (row) => itemLink(data, row)],
    [t("Task"), "words", taskLink],
    [t("Why this date"), "words", (row) => note(row.why)],
    jobs.some((row) => row.crew_hours !== null) && [t("Crew hours"), "number", (row) => hours(row.crew_hours)],
  ], jobs);
}

function changeoutList(parts) {
  return list(t("Major components"), [
    [t("Component"), "name", (row) => link(row.name, "item", { asset: row.asset, part: row.component })],
    [t("Age"), "range", (row) => row.age],
    [t("Usual life"), "range", (row) => row.life],
  ], parts);
}

function cutShort({ equipment }) {
  return !equipment.isWhole && make("p", { className: "note" }, t("This file has room for only part of the plan. The whole of it is in plan.xlsx."));
}

// Without an asset, it is the routine on all that have it. A changeout rests on the part's replacements on
// every machine, and any other job that is no logged routine on its item's events.
function jobView(data, { asset, part = "", task = "" }) {
  const { equipment, events } = data;
  const own = (rows) => rows.filter((row) => row.task === task && row.component === part && (asset === undefined || row.asset === asset));
  const place = asset === undefined ? {} : { asset }, ofRoutine = { ...place, of: part, task };
  const isLogged = events.routines.has(keyOf(part, task)) && select(data, ofRoutine).length > 0;
  const isChangeout = task.startsWith("changeout");
  const filters = isLogged ? ofRoutine : isChangeout ? { part, action: "replace" } : { ...place, part };
  const title = isLogged ? t("When it was done") : isChangeout ? t("Replacements of this part, on any machine") : t("The orders on which it rests");
  const rows = select(data, filters), routines = own(equipment.routines);
  if (!routines.length && !own(equipment.jobs).length && !own(equipment.due).length && !isLogged) return notFound(task);
  return [
    heading(routineName(data, { task })),
    make("p", { className: "scope name" }, asset === undefined ? part : itemLink(data, { asset, component: part })),
    !isLogged && !isChangeout && adviceBox(equipment.itemOf.get(keyOf(asset, part))),
    routines.length === 1 && routines[0].basis && make("p", {}, routines[0].basis),
    routineList(data, routines),
    isChangeout && changeoutList(equipment.changeouts.filter((row) => row.asset === asset && row.component === part)),
    leftOutWarning(data, filters),
    rows.length > 0 && titled(title,
      timeline(data, rows), eventList(data, rows.slice(-RECENT_ORDERS).reverse(), !("asset" in filters)),
      make("p", {}, link(t("All its events ({n}), to filter or save", { n: number(rows.length) }), "events", filters))),
    titled(t("The next jobs"), jobList(data, own(equipment.jobs))),
    cutShort(data),
  ];
}

function weekView(data, { week }) {
  const begins = Date.parse(week);
  if (Number.isNaN(begins)) return notFound(week ?? "");
  const jobs = data.equipment.jobs.filter((job) => Date.parse(job.due_date) >= begins && Date.parse(job.due_date) < begins + WEEK);
  return [heading(t("Jobs in the week of {day}", { day: day(week) })), jobList(data, jobs) ?? make("p", {}, t("That week has no job.")), cutShort(data)];
}

function dueView(data, { from, to }) {
  if (!isPeriod(from) || !isPeriod(to)) return notFound(t("PM done on time"));
  const jobs = data.equipment.due.filter((job) => job.due_date.slice(0, 7) >= from && job.due_date.slice(0, 7) <= to);
  const onTime = jobs.filter((job) => job.isOnTime).length;
  return [
    heading(t("Planned jobs that fell due")),
    make("p", { className: "scope" }, monthsName(from, to)),
    make("div", { className: "totals" },
      make("p", { className: "title" }, t("PM done on time")),
      make("p", { className: "value", "data-figure": "pm_compliance" }, percent(onTime / jobs.length)),
      make("p", { className: "note" }, t("On time: {done} of {n}.", { done: number(onTime), n: number(jobs.length) }))),
    list(t("Planned jobs that fell due"), [
      [t("Due"), "date", (row) => dated(row.due_date)],
      [t("Item"), "name", (row) => itemLink(data, row)],
      [t("Task"), "words", taskLink],
      [t("Outcome"), "words", (row) => row.outcome],
      [t("Done"), "date", (row) => (row.event >= 0 ? link(day(row.done_date), "events", { event: row.event }) : day(row.done_date))],
    ], jobs),
    cutShort(data),
  ];
}
