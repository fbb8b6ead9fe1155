// Unpacks the data that `reports/explorer/` put into the page. Nothing does so until a view needs it.

async function unpack(packed) {
  const letters = atob(packed), bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

function summed(steps) {
  let total = 0;
  return steps.map((step) => (total += step));
}

function rowsOf(columns) {
  const names = Object.keys(columns);
  return columns[names[0]].map((_, at) => Object.fromEntries(names.map((name) => [name, columns[name][at]])));
}

const keyOf = (...names) => JSON.stringify(names);
const valueOf = (column, at) => column.values[column.codes[at]];

function readEvents(events) {
  for (const name of ["position", "minute", "month", "row"]) events[name] = summed(events[name]);
  for (const name of ["insights", "routines", "faults", "unplanned"]) {
    events[name] = new Map(events[name].map((set) => [keyOf(...set.key), { ...set, events: summed(set.events) }]));
  }
  events.rows = { verdicts: rowsOf(events.rows.verdicts), listed: rowsOf(events.rows.listed) };
  events.doubted = new Set(summed(events.doubted));
  events.later = new Map();
  for (const [at, month, seconds] of events.seconds.later) {
    if (!events.later.has(at)) events.later.set(at, []);
    events.later.get(at).push([month, seconds]);
  }
  events.hasCosts = events.cost.some((cost) => cost !== null);
  return events;
}

function readEquipment(equipment) {
  for (const name of ["assets", "scheduled", "items", "routines", "jobs", "due", "changeouts"]) {
    equipment[name] = rowsOf(equipment[name]);
  }
  equipment.assetOf = new Map(equipment.assets.map((asset) => [asset.asset, asset]));
  equipment.itemOf = new Map(equipment.items.map((item) => [keyOf(item.asset, item.component), item]));
  return equipment;
}

let loading;

function loadData() {
  const parts = () => document.getElementById("packed").textContent.trim().split(" ");
  loading ??= Promise.all(parts().map(unpack)).then(([site, equipment, events]) => ({
    site: { ...site, scheduled: rowsOf(site.scheduled) },
    equipment: readEquipment(equipment),
    events: readEvents(events),
  }));
  return loading;
}

const assetName = (data, asset) => data.equipment.assetOf.get(asset)?.name ?? asset;

function itemName(data, asset, part) {
  return data.equipment.itemOf.get(keyOf(asset, part))?.name ?? [assetName(data, asset), part].filter(Boolean).join(": ");
}

const itemLink = (data, { asset, component }) => link(itemName(data, asset, component), "item", { asset, part: component });
