// The page's heading, and the choices that every section follows.

import { distinct, inOrder } from "#basics.js";
import { DATASETS } from "#data/dataset.js";
import { keyOf } from "#data/view.js";
import { addressOf, choose, placeChoice } from "#page/address.js";
import { button, byId, element, folded } from "#page/elements.js";
import { picker } from "#page/pickers.js";
import { containerName, kindOfPlaces, levelName, placeName, spoken, title } from "#words/names.js";
import { scope } from "#words/scope.js";

const TITLE = "Who dies early, and by how much";
const LEADING = 10;

export function heading(view) {
  const { dataset, grouping } = view;
  const links = entries =>
    entries.flatMap(([dimension, level, name], place) => [
      place ? (place < entries.length - 1 ? ", " : " and ") : "",
      element("a", { href: addressOf(placeChoice(dataset, dimension, level)) }, name),
    ]);
  const within = view.containers.map(each => [
    each.grouping ?? "area",
    each.level,
    spoken(containerName(view, each)).replace(/ together$/, ""),
  ]);
  const area = dataset.axis("area");
  const members = area
    .sorted()
    .filter(level => grouping && grouping.members.get(level) === view.place)
    .map(level => ["area", level, levelName(area, level)]);
  const name = dataset.words.title ?? TITLE;
  return [
    element(
      "p",
      { className: "brand" },
      placeName(view) && name,
      view.settings.synthetic && [" ", element("span", { className: "badge" }, "Synthetic data")],
    ),
    element("h1", {}, placeName(view) || name),
    element(
      "p",
      { className: "showing" },
      scope(view, { place: "" }),
      within.length > 0 && [" Part of ", links(within), "."],
    ),
    members.length > 0 &&
      folded(`Its ${members.length} ${kindOfPlaces(dataset)}`, () => element("p", {}, links(members)), {
        className: "listing",
        open: members.length <= 25,
      }),
  ];
}

async function copyLink(view, node) {
  // With its defaults spelt out, it will show the same after a later edition moves them.
  const { period, area, cause } = view.labels;
  history.replaceState(null, "", addressOf({ dataset: view.dataset.name, period, area, cause }));
  const isCopied = await navigator.clipboard?.writeText(location.href).then(
    () => true,
    () => false,
  );
  node.textContent = byId("status").textContent = isCopied ? "Link copied" : "Copy the address bar";
}

// Single years, and then the other lengths, each with its latest first.
function periodOptions(dataset) {
  const kindOf = label => {
    const { length, kind } = dataset.periods.get(label) ?? {};
    return length === "12 months" ? "Years" : ({ week: "Weeks", month: "Months" }[kind] ?? "Other spans");
  };
  const periods = dataset.inTime(dataset.axis("period").offered).reverse();
  return [
    periods.sort((a, b) => (kindOf(b) === "Years") - (kindOf(a) === "Years")),
    distinct(periods.map(kindOf)).length > 1 ? kindOf : undefined,
  ];
}

// A long list starts with the leading causes, and then has each list under its own heading.
function causeOptions(dataset) {
  const [axis, { lists }] = [dataset.axis("cause"), dataset.words];
  const byName = axis
    .sorted()
    .sort((a, b) => (b === axis.total) - (a === axis.total) || inOrder(levelName(axis, a), levelName(axis, b)));
  if (byName.length <= 2 * LEADING) return [byName];
  const main = lists.find(list => !list.is_special)?.causes ?? [];
  const headings = new Map([
    [axis.total, null],
    ...axis.offered
      .filter(cause => main.includes(cause))
      .slice(0, LEADING)
      .map(cause => [cause, "The most deaths"]),
  ]);
  for (const { title: name, causes } of [
    ...lists.filter(list => list.is_special),
    { title: "Other causes, A to Z", causes: byName },
  ]) {
    for (const cause of byName) if (causes.includes(cause) && !headings.has(cause)) headings.set(cause, name);
  }
  return [[...headings.keys()].filter(axis.offers), cause => headings.get(cause)];
}

export function controls(view, isOpen) {
  const { dataset } = view;
  // A risk score's own choices give way to these.
  const scores = Object.fromEntries(dataset.social.map(axis => [`score.${axis.name}`, null]));
  const level = (axis, [options, group]) =>
    picker(keyOf(axis.name), title(axis.name), options, view.labels[axis.name], {
      group,
      text: each =>
        levelName(axis, each) +
        (axis.name === "period" && dataset.periods.get(each)?.is_partial ? " (incomplete)" : ""),
      onchange: chosen =>
        choose({ dataset: dataset.name, [keyOf(axis.name)]: chosen, ...(dataset.social.includes(axis) ? scores : {}) }),
    });
  const named = name => {
    const { words, settings } = DATASETS.find(each => each.name === name);
    const said =
      words.title && DATASETS.filter(each => each.words.title === words.title).length === 1 ? words.title : title(name);
    return said + (settings.synthetic && !/synthetic/i.test(said) ? " (synthetic)" : "");
  };
  const lists = [
    picker(
      "dataset",
      "Dataset",
      DATASETS.map(each => each.name),
      dataset.name,
      {
        text: named,
        onchange: name => choose({ dataset: name, section: view.choice.get("section") ?? null }, new Map()),
      },
    ),
    level(dataset.axis("period"), periodOptions(dataset)),
    level(dataset.axis("cause"), causeOptions(dataset)),
    ...dataset.groups.map(axis => level(axis, [axis.sorted()])),
    picker("compare", "Compare by", view.comparisons, view.by, {
      text: name => (name === "area" ? "Place" : title(name)),
    }),
    picker("standard", "Ages adjusted to", dataset.standards, view.standard, {
      text: name => dataset.words.standards[name],
    }),
  ].filter(Boolean);
  return [
    lists.length > 0 &&
      element(
        "details",
        { open: isOpen },
        element("summary", {}, "Change period, cause or group"),
        element("div", { className: "pickers" }, lists),
      ),
    element(
      "div",
      { className: "actions" },
      button("Copy link", event => copyLink(view, event.target), { name: "copy" }),
      button("Print", () => print(), { name: "print" }),
    ),
  ];
}
