// What makes the gap in life expectancy between a group and its reference.

import { groupBy, has } from "#basics.js";
import { peerColour } from "#charts/colours.js";
import { byFigure } from "#data/figures.js";
import { allCauses, along, anyGroup, anyKnown, ends, referenceName } from "#sections/common.js";
import { NO_RIVAL } from "#sections/gap.js";
import { finestGroups } from "#sections/life.js";
import { byAgeAndCause, mainCauses, partsFigure, total } from "#sections/parts.js";
import { who } from "#words/names.js";
import { say, scope } from "#words/scope.js";

const TABLE = "life_expectancy_decomposition";
const OPTIONS = { ofAllCauses: true };

// The table has a group's life expectancy less the other's. Here, as in every gap, above zero is worse off.
function asShortfall(row) {
  const turned = (name, from) => [name, has(row[from]) ? -row[from] : row[from]];
  const limits = prefix => [
    turned(`${prefix}ci_lower`, `${prefix}ci_upper`),
    turned(`${prefix}ci_upper`, `${prefix}ci_lower`),
  ];
  return {
    ...row,
    ...Object.fromEntries([
      turned("years", "years"),
      turned("cause_years", "cause_years"),
      ...limits(""),
      ...limits("cause_years_"),
    ]),
  };
}

function byGroup(view, rows, causes) {
  const { social } = view.dataset;
  const items = [...groupBy(finestGroups(view, rows), item => item.label).values()]
    .map(own => {
      const parts = own.map(item => item.row);
      return {
        ...own[0],
        rows: parts,
        figure: total(
          view,
          parts.filter(row => row.cause === "All"),
        ),
      };
    })
    .sort(byFigure);
  const about = {
    name: "Each group's gap in life expectancy to everyone, by cause",
    remark: "Above zero is worse off.",
    of: "Group",
    scope: scope(view, { ...OPTIONS, without: social.map(axis => axis.name) }),
  };
  return causes.length > 0 && anyKnown(items) && partsFigure(view, items, causes, { ...about, ...ends(items, 20) });
}

export function decomposition(view) {
  const where = { ...view.focus.where, dimension: view.by, reference: view.axis.reference ?? view.axis.total };
  const rows = view.rows(TABLE, { ...where, cause: null }).map(asShortfall);
  const everyone = view.rows(TABLE, { ...anyGroup(view), cause: null, dimension: "All" }).map(asShortfall);
  const causes = mainCauses(view, rows.length ? rows : everyone);
  const own = byAgeAndCause(view, rows, causes, {
    name: `gap in life expectancy between ${who(view, view.focus)} and ${referenceName(view)}`,
    remark: `Above zero is worse for ${who(view, view.focus)}.`,
    colour: peerColour(view, view.focus),
    scope: scope(view, along(view, OPTIONS)),
  });
  const groups = byGroup(view, everyone, causes);
  if (own.figures) return { findings: [say(view, own.clause, along(view, OPTIONS))], body: [own.figures, groups] };
  return {
    lack:
      own.lack ??
      (view.rivals.length && !view.axis.isAges
        ? view.whyNone(TABLE, { ...view.focus.where, ...allCauses(view) })
        : NO_RIVAL),
    body: groups,
  };
}
