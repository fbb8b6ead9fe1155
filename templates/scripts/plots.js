// The charts of the views, drawn to the width of the screen.

const MOST_STEMS = 2000, FEWEST_TO_KNOW_USUAL = 5, FLATTENING = 6;
const PLOT = { height: 156, left: 46, top: 24, bottom: 132 };

// As `highest_usual` in `charts/axes.py`: the few values that would flatten the rest are left off the axis.
function axisTop(values) {
  const found = values.filter((value) => value > 0).sort((a, b) => a - b);
  const usual = found.length < FEWEST_TO_KNOW_USUAL ? Infinity : found.at(-1 - Math.max(Math.floor(found.length / 10), 1));
  const highest = found.findLast((value) => value <= FLATTENING * usual) ?? 1;
  const power = 10 ** Math.floor(Math.log10(highest));
  return power * [1, 2, 4, 6, 8, 10].find((step) => step * power >= highest);
}

// A mark has its `time`, `value`, `label`, `tip` and `address`, and may be a ring. Bars are `barTime` wide.
function timeChart(title, marks, [since, until], barTime = 0) {
  const width = Math.max(document.querySelector("main").clientWidth, 280), right = width - 8;
  const top = axisTop(marks.map((mark) => mark.value)), hasValues = marks.some((mark) => mark.value > 0);
  const across = (time) => PLOT.left + ((right - PLOT.left) * (time - since)) / (until - since);
  const down = (value) => PLOT.bottom - (PLOT.bottom - PLOT.top) * Math.min(Math.max(value, 0) / top, 1);
  const label = (words, x, y, anchor) => draw("text", { x, y, "text-anchor": anchor, "font-size": 12 }, words);
  const compact = new Intl.NumberFormat(language.tag, { notation: "compact", maximumSignificantDigits: 3 });
  const paths = { grid: "", bars: "", dots: "", rings: "", over: "" }, labels = [];
  for (const value of hasValues ? [0, top / 2, top] : [0]) {
    paths.grid += `M${PLOT.left} ${down(value)}H${right}`;
    if (hasValues) labels.push(label(compact.format(value), PLOT.left - 6, down(value) + 4, "end"));
  }
  for (const date of monthTicks(since, until, Math.floor(width / 85))) {
    paths.grid += `M${across(date)} ${PLOT.bottom}v5`;
    const x = across(Number(date) + barTime / 2);
    if (x < right - 24) labels.push(label(shortMonthOf(date), x, PLOT.bottom + 18, "middle"));
  }
  const thickness = Math.min(Math.max(0.7 * (across(since + barTime) - PLOT.left), 1), 48);
  let reach = 0;
  const points = marks.map((mark) => {
    const x = across(mark.time), y = down(mark.value);
    paths.bars += `M${x - thickness / 2} ${PLOT.bottom}V${y}h${thickness}V${PLOT.bottom}Z`;
    if (mark.value > top) {
      paths.over += `M${x - 4} ${y}l4 -8l4 8Z`;
      const half = 3.5 * mark.label.length, middle = Math.min(x, width - half);
      if (middle - half > reach) {
        labels.push(label(mark.label, middle, y - 11, "middle"));
        reach = middle + half;
      }
    } else if (!barTime) {
      paths[mark.isRing ? "rings" : "dots"] += `M${x - 2.5} ${y}a2.5 2.5 0 1 0 5 0a2.5 2.5 0 1 0 -5 0`;
    }
    return [x, y, mark.tip, mark.address];
  });
  const shapes = Object.entries(paths).map(([name, d]) => d && draw("path", { class: name, d }));
  const chart = draw("svg", { viewBox: `0 0 ${width} ${PLOT.height}`, role: "img", "aria-label": title, class: "drawn" }, shapes, labels);
  addTips(chart, points);
  return make("figure", {}, make("p", { className: "title" }, title), make("div", { className: "picture" }, chart));
}

// At most so many starts of months, at even steps that divide a year or are whole years.
function monthTicks(since, until, most) {
  const [first, last] = [since, until].map((time) => 12 * new Date(time).getUTCFullYear() + new Date(time).getUTCMonth());
  const step = [1, 2, 3, 6, 12, 24, 60, 120].find((each) => (last - first) / each <= most) ?? 600;
  const ticks = [];
  for (let month = Math.ceil(first / step) * step; month <= last; month += step) {
    ticks.push(new Date(Date.UTC(Math.floor(month / 12), month % 12)));
  }
  return ticks.filter((date) => date >= since && date < until);
}

const monthBegins = (period) => Date.parse(`${period}-01`);
const monthEnds = (period) => new Date(monthBegins(period)).setUTCMonth(Number(period.slice(5, 7)));

// The selection month by month, in the measure of the figure that it explains.
function monthlyChart(data, filters, rows, measure) {
  const { site, events } = data, [first, last] = monthRange(site, filters);
  const totals = site.months.map(() => 0);
  for (const row of rows) {
    if (row.began && events.month[row.at] >= 0) {
      totals[events.month[row.at]] += { hours: events.seconds.own[row.at] / HOUR, cost: row.cost ?? 0, events: 1 }[measure];
    }
    for (const [month, seconds] of measure === "hours" ? (events.later.get(row.at) ?? []) : []) totals[month] += seconds / HOUR;
  }
  const since = Math.max(first < 0 ? totals.findIndex(Boolean) : first, 0), months = site.months.slice(since, last + 1);
  if (months.length < 2 || rows.length < 2) return null;
  const [title, show] = {
    hours: [t("Hours, month by month"), hours],
    cost: [t("Cost, month by month"), (value) => money(site, value)],
    events: [t("Events, month by month"), number],
  }[measure];
  const marks = months.map((period, nth) => ({
    time: (monthBegins(period) + monthEnds(period)) / 2,
    value: totals[since + nth],
    label: show(totals[since + nth]),
    tip: `${monthName(period)}: ${show(totals[since + nth])}`,
    address: addressOf("events", { ...filters, figure: null, from: period, to: period }),
  }));
  return timeChart(title, marks, [monthBegins(months[0]), monthEnds(months.at(-1))], 30.4 * 24 * HOUR * 1000);
}

// Each event along a line of dates, with a stem as tall as its hours, or else as its cost.
function timeline(data, rows) {
  const { site, events } = data, isByCost = !site.hasHours && events.hasCosts;
  const shown = rows.filter((row) => row.kind !== "idle" && events.joins[row.at] === -1).slice(-MOST_STEMS);
  if (!shown.length) return null;
  const marks = shown.map((row) => {
    const value = isByCost ? (row.cost ?? 0) : site.hasHours ? row.seconds / HOUR : 0, began = startOf(events, row.at);
    const label = value ? (isByCost ? money(site, value) : hours(value)) : "";
    const said = (valueOf(events.text, row.at) || valueOf(events.mode, row.at) || site.kinds[row.kind]).slice(0, 120);
    const address = addressOf("events", { event: events.position[row.at] });
    return { time: Number(began), value, label, address, isRing: row.kind !== "failure", tip: present([dayOf(began), label, said]).join(" \u00b7 ") };
  });
  const since = monthBegins(new Date(marks[0].time).toISOString().slice(0, 7));
  const title = isByCost ? t("Each event and its cost") : site.hasHours ? t("Each event and its hours") : t("Each event");
  const figure = timeChart(title, marks, [since, monthEnds(site.months.at(-1))]);
  const key = present([
    t("A dot is a failure, and a ring any other event."),
    shown.length === MOST_STEMS && t("These are the latest {n}.", { n: number(MOST_STEMS) }),
  ]);
  figure.append(make("figcaption", { className: "note" }, key.join(" ")));
  return figure;
}
