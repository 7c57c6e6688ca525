// Dimensions, levels, people and places as a reader knows them.

import { remembered } from "#basics.js";

const SPELT_OUT = {
  AIAN: "American Indian or Alaska Native",
  API: "Asian or Pacific Islander",
  NHPI: "Native Hawaiian or Pacific Islander",
};
const TITLES = {
  race_ethnicity: "Race and ethnicity",
  urban_rural: "Urban-rural class",
  urban_rural_2023: "Urban-rural class of 2023",
};
const DAY = new Intl.DateTimeFormat("en-GB", { day: "numeric", month: "long", year: "numeric", timeZone: "UTC" });
const MONTH = new Intl.DateTimeFormat("en-GB", { month: "long", year: "numeric", timeZone: "UTC" });
// Causes that are named after someone keep their capital.
const PROPER = /^(Alzheimer|Parkinson|Hodgkin|Non-Hodgkin|Down|Edward|Patau|Crohn|Kaposi|Lyme|Salmonella)/;

export const capital = text => text.charAt(0).toUpperCase() + text.slice(1);
export const lower = text =>
  /^[A-Z][a-z]/.test(text) && !PROPER.test(text) ? text[0].toLowerCase() + text.slice(1) : text;
export const listed = items => new Intl.ListFormat("en-GB").format(items);
export const either = items => new Intl.ListFormat("en-GB", { type: "disjunction" }).format(items);
export const title = name => TITLES[name] ?? capital(name.replaceAll("_", " "));
export const day = date => DAY.format(Date.parse(date));

// The first few, and how many more.
export const someOf = (items, most = 3) =>
  listed(
    items.length > most + 1
      ? [...items.slice(0, most), `${(items.length - most).toLocaleString("en-US")} more`]
      : items,
  );

export function periodName(dataset, period) {
  const { kind, starts_on: first, ends_on: last } = dataset.periods.get(period) ?? {};
  if (kind === "week") return `Week ending ${day(last)}`;
  if (kind === "month") return MONTH.format(Date.parse(first));
  return period === "All" ? "All periods" : period;
}

// What the places of a list are called: counties, states or places.
export function kindOfPlaces(dataset, levels = dataset.axis("area").childrenOf(dataset.axis("area").total)) {
  const names = levels
    .filter(level => !dataset.axis("area").isLeftover(level))
    .map(level => levelName(dataset.axis("area"), level));
  const isEach = test => names.length > 0 && names.every(test);
  if (isEach(name => / County\b/.test(name))) return "counties";
  return isEach(name => dataset.isState(name)) ? "states" : "places";
}

const kinds = new Map();
const kindOfAreas = dataset => remembered(kinds, dataset, () => kindOfPlaces(dataset));

// A label that would mean nothing alone gets its dimension's name.
export function levelName(axis, level) {
  const { dataset } = axis;
  if (axis.isAges) return level === axis.total ? "All ages" : `Ages ${level}`;
  if (axis.name === "period") return periodName(dataset, level);
  if (axis.name === "cause") return level === "All" ? "All causes" : (dataset.causeNames.get(level) ?? level);
  if (axis.name === "area" && level === (dataset.soleArea ?? axis.total) && dataset.words.place)
    return capital(dataset.words.place);
  if (axis.levels.get(level)?.name) return axis.levels.get(level).name;
  if (level === "All") return axis.name === "area" ? `All ${kindOfAreas(dataset)}` : "All";
  if (axis.name === "race_ethnicity") return level.replace(/\b(AIAN|API|NHPI)\b/, short => SPELT_OUT[short]);
  return /^(\d+|yes|no|true|false)$/i.test(level) ? `${title(axis.name)} ${level}` : level;
}

// "East region", "Low-density counties".
export function groupedName(axis, level) {
  const { dataset } = axis;
  const [name, places] = [title(axis.name).toLowerCase(), kindOfAreas(dataset)];
  const [, kind] = /\b(region|district|division|zone|province)$/.exec(name) ?? [];
  if (level === axis.total) return levelName(dataset.axis("area"), dataset.axis("area").total);
  if (name === "state" || (kind && level.toLowerCase().includes(kind))) return level;
  if (kind) return /^\d/.test(level) ? `${capital(kind)} ${level}` : `${level} ${kind}`;
  if (/^(very )?(low|lowest|middle|medium|high|highest)$/i.test(level)) return `${capital(level)}-${name} ${places}`;
  return axis.name.startsWith("urban_rural") ? `${level} ${places}` : `${capital(places)} of ${name} “${level}”`;
}

// Empty where the data names no place.
export function placeName({ dataset, grouping, place }) {
  if (grouping) return groupedName(grouping, place);
  const isUnnamed = place === "All" && !dataset.hasPlaces && !dataset.groupings.length && !dataset.words.place;
  return isUnnamed ? "" : levelName(dataset.axis("area"), place);
}

export function containerName(view, { level, grouping }) {
  return grouping ? groupedName(view.dataset.axis(grouping), level) : levelName(view.dataset.axis("area"), level);
}

// For a row of a chart or a table.
export function peerName(view, peer) {
  if (view.axis.isGrouping) return groupedName(view.axis, peer.level);
  if (view.by !== "area") return levelName(view.axis, peer.level);
  return peer === view.own ? placeName(view) || "All" : containerName(view, peer);
}

// A place or a period within a sentence.
export function spoken(name) {
  if (/^All (counties|states|places)$/.test(name)) return `${lower(name)} together`;
  if (/^(United [\w ]+|District of \w+|[^“]+ (region|district|division|zone|province))$/.test(name))
    return `the ${name}`;
  if (name.startsWith("Week ")) return `the ${lower(name)}`;
  return /^(All|Ages|The) |^(Counties|States|Places) of | (counties|states|places)$/.test(name) ? lower(name) : name;
}

// "Non-Hispanic Black females aged 65+". Empty for everyone.
export function peopleName({ dataset, labels }, where = {}) {
  const [before, after] = [[], []];
  let noun = "people";
  for (const axis of dataset.groups) {
    const level = where[axis.name] ?? labels[axis.name];
    if (level === axis.total) continue;
    if (axis.isAges) after.unshift(`aged ${level}`);
    else if (axis.isLeftover(level)) after.push(`of ${lower(level)} ${lower(title(axis.name))}`);
    else if (axis.name === "sex" && /^(Female|Male)$/.test(level)) noun = `${lower(level)}s`;
    else if (axis.name === "race_ethnicity") before.push(levelName(axis, level));
    else if (/^((Never |Previously )?married|Single|Widowed|Divorced)$/i.test(level)) before.unshift(lower(level));
    else after.push(`whose ${lower(title(axis.name))} is “${level}”`);
  }
  const name = [...before, noun, ...after].join(" ");
  return name === "people" ? "" : name;
}

// The reader's own people and place, to open a sentence: "among females in Kent County". It may be empty.
export function ownSetting(view) {
  const [people, place] = [peopleName(view), placeName(view)];
  return [people && `among ${people}`, place && `in ${spoken(place)}`].filter(Boolean).join(" ");
}

const comparesPlaces = view => view.by === "area" || view.axis.isGrouping;

// One of the compared levels, as the subject of a sentence, and as where something happened.
export const who = (view, peer) =>
  comparesPlaces(view)
    ? spoken(peerName(view, peer).replace(/^All$/, "everyone"))
    : peopleName(view, peer.where) || "everyone";
export const among = (view, peer) => `${comparesPlaces(view) ? "in" : "among"} ${who(view, peer)}`;

export function causeName(view, cause) {
  return cause === "All" && view.isOfOneCause ? "The deaths in the data" : levelName(view.dataset.axis("cause"), cause);
}

// A measure's name with its article, if it takes one.
export const the = name => (/^(modelled )?life|^(infant|maternal) mortality$/.test(name) ? name : `the ${name}`);
