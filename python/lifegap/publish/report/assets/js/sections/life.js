// Life expectancy of each compared level and of every finest group, and how much lifespans vary.

import { levelColour } from "#charts/colours.js";
import { byFigure, isKnown } from "#data/figures.js";
import { panels } from "#page/elements.js";
import { allCauses, along, anyGroup, anyKnown, byPeer, dotFigure, ends, lacking } from "#sections/common.js";
import { compared, spread, standing } from "#sections/ranks.js";
import { extremes } from "#words/claims.js";
import { capital, levelName, peopleName } from "#words/names.js";
import { say, scope } from "#words/scope.js";

// The rows of groups that are divided by every social dimension, each with its label.
export function finestGroups(view, rows) {
  const { social } = view.dataset;
  return rows
    .filter(row => social.every(axis => row[axis.name] !== axis.total && !axis.isLeftover(row[axis.name])))
    .map(row => ({
      row,
      label: social.map(axis => levelName(axis, row[axis.name])).join(", "),
      among: `among ${peopleName(view, row)}`,
      isChosen: social.every(axis => row[axis.name] === view.labels[axis.name]),
    }));
}

function everyGroup(view, measure, name, from) {
  const { social } = view.dataset;
  const axis = social.includes(view.axis) ? view.axis : social[0];
  const rows =
    social.length > 1 ? view.rows("life_expectancy", { ...anyGroup(view), ...allCauses(view), age_from: from }) : [];
  const items = finestGroups(view, rows)
    .map(item => ({
      ...item,
      colour: levelColour(axis, item.row[axis.name]),
      figure: view.estimate(item.row, "years"),
    }))
    .sort(byFigure);
  const options = { ...measure, without: social.map(each => each.name) };
  return anyKnown(items)
    ? {
        finding: say(view, extremes(items, `across all ${items.length} groups, ${name}`, measure), options),
        figure: dotFigure(view, items, {
          ...measure,
          name: `${capital(name)}, every group`,
          of: "Group",
          scope: scope(view, options),
          ...ends(items, 20),
        }),
      }
    : {};
}

export function life(view) {
  const measure = view.measures.life_expectancy;
  const items = byPeer(view, peer => ({ figure: view.measured(measure, peer.where) }));
  const smoothed = view.measures.smoothed_life_expectancy;
  const modelled = isKnown(view.measured(smoothed)) && say(view, standing(view, smoothed), smoothed);
  if (!anyKnown(items)) return { ...lacking(items), findings: [modelled] };
  const first = items.find(item => anyKnown([item])).peer.where;
  const name = view.axis.isAges ? "life expectancy within each span of ages" : view.nameOf(measure, first);
  const from = view.row("life_expectancy", view.whereOf(measure, first)).age_from;
  const at65 =
    from < 65 && !view.axis.isAges
      ? byPeer(view, peer => ({ figure: view.measured(measure, { ...peer.where, age_from: 65 }) }))
      : [];
  const drawn = (some, words) =>
    dotFigure(view, some, { ...measure, name: capital(words), scope: scope(view, along(view, measure)) });
  const [own, finest] = [view.measured(measure), everyGroup(view, measure, view.nameOf(measure, first), from)];
  return {
    lacksOwn: !isKnown(own),
    findings: [
      say(view, standing(view, measure), measure),
      (!isKnown(own) || own.isUnreliable) && modelled,
      !view.axis.isAges && say(view, spread(view, items, measure, name), along(view, measure)),
      finest.finding,
    ],
    picture: () => drawn(items, name),
    body: [
      panels(drawn(items, name), anyKnown(at65) && drawn(at65, view.nameOf(measure, { ...first, age_from: 65 }))),
      finest.figure,
    ],
  };
}

export function lifespans(view) {
  const measure = view.measures.lifespan_variation;
  const { items, ...found } = compared(view, measure);
  if (!anyKnown(items)) return lacking(items);
  return {
    ...found,
    body: dotFigure(view, items, { ...measure, name: "Lifespan variation", scope: scope(view, along(view, measure)) }),
  };
}
