// What the sections share. A section returns { findings, body }, or { lack } with a figure that says why it has none.
// It may add `lacksOwn`, where only other groups have figures, and a `picture` that it can make for the first screen.

import { groupBy, largest } from "#basics.js";
import { peerColour } from "#charts/colours.js";
import { dots } from "#charts/dots.js";
import { absent, isKnown } from "#data/figures.js";
import { addressOf } from "#page/address.js";
import { element } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { among, peerName, periodName, title, who } from "#words/names.js";
import { number } from "#words/numbers.js";

export const anyKnown = items => items.some(item => isKnown(item.figure));
export const comparedHeading = view => (view.by === "area" ? "Place" : title(view.by));
export const link = (section, text, more) => element("a", { href: addressOf({ section, page: null }), ...more }, text);
export const anyGroup = view => Object.fromEntries(view.dataset.social.map(axis => [axis.name, null]));
export const allCauses = view => ({ cause: view.dataset.axis("cause").total });

// The options of a scope or a sentence that names the levels of the compared dimension itself.
export const along = (view, options = {}) => ({
  ...options,
  without: [...(options.without ?? []), ...(view.by === "area" && view.peers.length < 2 ? [] : [view.by])],
});

// Why some items have no figure: the reader's own reason, or else the commonest.
export function lacking(items) {
  const own = items.find(item => item.isOwn && !isKnown(item.figure));
  if (own) return { lack: own.figure };
  const blank = items.map(item => item.figure).filter(each => !isKnown(each));
  return {
    lack:
      largest([...groupBy(blank, each => each.absence).values()], same => same.length)?.[0] ?? absent("not computed"),
  };
}

// An item for each level of the compared dimension.
export function byPeer(view, get, peers = view.peers) {
  return peers.map(peer => ({
    peer,
    label: peerName(view, peer),
    among: among(view, peer),
    colour: peerColour(view, peer),
    isTotal: view.by === "area" ? peer !== view.own : peer.level === view.axis.total,
    isLeftover: view.by !== "area" && view.axis.isLeftover(peer.level),
    isOwn: peer === view.own,
    isChosen: peer === view.own && view.peers.length > 1,
    ...get(peer),
  }));
}

// What the compared levels are set against, where there is such a level.
export function referenceName(view) {
  const level = view.axis.reference ?? view.axis.total;
  return who(view, view.reference ?? { level, where: { [view.by]: level } });
}

// With whatever keeps it from comparing with the others.
export function markedPeriod({ dataset, labels }, period) {
  const name = periodName(dataset, period);
  if (dataset.periods.get(period)?.is_partial) return `${name} (incomplete)`;
  return dataset.isProvisional(period, labels.cause) ? `${name} (provisional)` : name;
}

// Where each period lies along a chart's axis: by its dates, if all have them.
export function ticksOf({ dataset }, periods) {
  const dates = periods.map(period => Date.parse(dataset.periods.get(period)?.starts_on) / 864e5);
  return periods.map((period, place) => ({
    period,
    label: periodName(dataset, period)
      .replace(/^Week ending /, "")
      .replace(/([A-Z][a-z]{2})[a-z]+(?= \d{4}$)/, "$1"),
    x: dates.some(Number.isNaN) ? place : dates[place],
  }));
}

// Says what a line chart could not draw.
export function breaks(points) {
  const reasons = [
    ...groupBy(
      points.filter(point => !isKnown(point.figure)),
      point => point.figure.absence,
    ),
  ];
  return reasons.length
    ? `Points not drawn: ${reasons.map(([why, some]) => `${number(some.length)} (${why})`).join(", ")}.`
    : "";
}

// The commonest kind of figure: one estimate for each item, as dots.
export function dotFigure(
  view,
  items,
  { name, scope, remark, of = comparedHeading(view), heading, digits, more = [], charted = items, isBrief, ...options },
) {
  const columns = [
    textColumn(of, item => item.label),
    figureColumn(heading ?? options.axis, item => item.figure, digits),
    ...more,
  ];
  return figure(view, {
    name,
    scope,
    remark,
    isBrief,
    columns,
    rows: items,
    chart: dots(charted, { digits, ...options }),
  });
}

// Of a long list that is in order, its two ends and the reader's own.
export function ends(items, most) {
  const known = items.filter(item => isKnown(item.figure));
  if (items.length <= 3 * most) return { charted: items };
  const kept = new Set([...known.slice(0, most), ...known.slice(-most)]);
  return {
    charted: items.filter(item => kept.has(item) || item.isChosen),
    remark: `The chart has the ${most} highest and lowest estimates; the table has all ${number(items.length)}.`,
  };
}
