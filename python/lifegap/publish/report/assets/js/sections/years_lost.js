// Years of life lost: before an age, and against a standard life table.

import { panels } from "#page/elements.js";
import { figureColumn } from "#page/table.js";
import { along, anyKnown, byPeer, dotFigure, lacking } from "#sections/common.js";
import { compared } from "#sections/ranks.js";
import { scope } from "#words/scope.js";

export function yearsLost(view) {
  const { ypll_rate: ypll, yll_rate: yll } = view.measures;
  const names = [
    `Years of life lost before ${view.settings.ypll_age}`,
    "Years of life lost at any age, against a long-lived standard",
  ];
  const kinds = [ypll, yll].map((measure, place) => {
    const items = byPeer(view, peer => ({
      figure: view.measured(measure, peer.where),
      years: view.figure(measure.table, measure.table, peer.where),
    }));
    // The publishing rule may keep the years where it withholds their rate.
    const counts = items.map(item => ({ ...item, figure: item.years }));
    if (anyKnown(items) || !anyKnown(counts))
      return { name: names[place], measure, items, more: figureColumn("Years lost", item => item.years, 0) };
    const inAll = {
      table: measure.table,
      column: measure.table,
      name: `number of ${names[place].toLowerCase()}`,
      digits: 0,
      unit: "years",
      axis: "Years lost",
      ages: measure.ages,
    };
    return {
      name: names[place],
      measure: inAll,
      items: counts,
      more: figureColumn("Adjusted rate", item => view.measured(measure, item.peer.where), 0),
    };
  });
  const shown = kinds.filter(kind => anyKnown(kind.items));
  if (!shown.length) return lacking(kinds[0].items);
  const drawn = ({ name, measure, items, more }) =>
    dotFigure(view, items, { ...measure, name, scope: scope(view, along(view, measure)), zero: true, more: [more] });
  return { ...compared(view, shown[0].measure), body: panels(shown.map(drawn)) };
}
