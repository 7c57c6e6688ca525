// The views nearest to the reader's, for when that has no figure: more years, more people, all causes, another period.

import { keyOf, View } from "#data/view.js";
import { placeChoice } from "#page/address.js";
import { containerName, periodName, spoken } from "#words/names.js";

function changesFrom(view) {
  const { dataset, labels } = view;
  const own = dataset.periods.get(labels.period) ?? {};
  const windows = dataset
    .inTime(dataset.axis("period").offered)
    .map(label => dataset.periods.get(label) ?? {})
    .filter(each => each.label !== own.label && each.starts_on <= own.starts_on && each.ends_on >= own.ends_on)
    .sort((a, b) => a.ends_on.localeCompare(b.ends_on));
  const like = dataset.periodsLike(labels.period);
  const others = [-1, -2, 1].map(step => like[like.indexOf(labels.period) + step]).filter(Boolean);
  const groups = dataset.groups.filter(axis => labels[axis.name] !== axis.total && axis.offers(axis.total));
  const [cause, parent] = [dataset.axis("cause"), view.containers.find(each => !each.grouping)];
  return [
    ...windows.map(({ label }) => [{ period: label }, `${periodName(dataset, label)} together`]),
    groups.length > 0 && [Object.fromEntries(groups.map(axis => [keyOf(axis.name), axis.total])), "everyone together"],
    ...others.map(period => [{ period }, spoken(periodName(dataset, period))]),
    labels.cause !== cause.total && cause.offers(cause.total) && [{ cause: cause.total }, "all causes together"],
    parent && [placeChoice(dataset, "area", parent.level), spoken(containerName(view, parent))],
  ].filter(Boolean);
}

// The first of them that passes `test`, with its name and the changes to the address that lead to it.
export async function nearest(view, test) {
  for (const [changes, name] of changesFrom(view)) {
    const fixed = { dataset: view.dataset.name, period: view.labels.period, ...changes };
    const choice = new Map([...view.choice, ...Object.entries(fixed)]);
    for (const [key, value] of choice) if (value === null) choice.delete(key);
    if (await test(await View.open(choice))) return { name, changes: fixed };
  }
  return null;
}
