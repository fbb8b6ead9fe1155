// Words, numbers and dates in the site's language, as `reports/language.py` writes them.

const NO_VALUE = "\u2013";

function t(message, values = {}) {
  return (language.messages[message] ?? message).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

const numberFormats = [];

function number(value, decimals = 0) {
  if (!Number.isFinite(value)) return NO_VALUE;
  numberFormats[decimals] ??= new Intl.NumberFormat(language.tag, {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
    roundingMode: "halfEven",
    signDisplay: "negative",
    useGrouping: "always",
  });
  return numberFormats[decimals].format(value);
}

function hours(value) {
  if (!Number.isFinite(value)) return NO_VALUE;
  const decimals = value >= 1000 || value === 0 ? 0 : value >= 0.1 ? 1 : 2;
  return t("{n}\u00a0h", { n: number(value, decimals) });
}

// Nearly all is never rounded up to all.
function percent(share) {
  if (!Number.isFinite(share)) return NO_VALUE;
  let decimals = 1;
  while (decimals < 4 && share < 1 && Number((100 * share).toFixed(decimals)) === 100) decimals += 1;
  return t("{n}%", { n: number(100 * share, decimals) });
}

const money = (site, value) => (Number.isFinite(value) ? site.money.replace("{n}", number(value)) : NO_VALUE);

// Times are those of the site's clock, which these formats treat as UTC.
function dateFormat(options) {
  let format;
  return (date) => (format ??= new Intl.DateTimeFormat(language.tag, { timeZone: "UTC", ...options })).format(date);
}

const dayOf = dateFormat({ day: "numeric", month: "short", year: "numeric" });
const monthOf = dateFormat({ month: "long", year: "numeric" });
const shortMonthOf = dateFormat({ month: "short", year: "numeric" });
const clockOf = (date) => date.toISOString().slice(11, 16);
const day = (text) => (text ? dayOf(new Date(text)) : NO_VALUE);
const monthName = (period) => monthOf(new Date(`${period}-01`));

function monthsName(first, last) {
  return first === last ? monthName(first) : t("{low} to {high}", { low: monthName(first), high: monthName(last) });
}

const placeInLog = (file, sheet, row) => t("{file}, row {row}", { file: sheet ? `${file}, ${sheet}` : file, row });

// Text as a search compares it: without case or accents.
const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
const wordsOf = (text) => folded(text).match(/[\p{L}\p{N}]+/gu) ?? [];
const spacedTexts = new WeakMap();

// Give the places of the texts that have every word of the query. A short word or a number must stand
// whole, so that "D hose" does not find "C: drive hose". Only if none has it so may it be part of a word.
function matching(query, texts) {
  const wanted = wordsOf(query);
  if (!spacedTexts.has(texts)) spacedTexts.set(texts, texts.map((text) => ` ${wordsOf(text).join(" ")} `));
  const spaced = spacedTexts.get(texts);
  const strictly = wanted.map((word) => (word.length < 3 || /^\d+$/.test(word) ? ` ${word} ` : word));
  for (const parts of query.trim() && !wanted.length ? [] : [strictly, wanted]) {
    const found = [...spaced.keys()].filter((at) => parts.every((part) => spaced[at].includes(part)));
    if (found.length) return found;
  }
  return [];
}
