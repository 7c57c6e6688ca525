// The annual change of a trend, and where it turned.

import { has } from "#basics.js";
import { canJudge, isKnown, scaled, side } from "#data/figures.js";
import { reasonOf } from "#data/judgement.js";
import { aside } from "#page/elements.js";
import { textColumn } from "#page/table.js";
import { anyKnown, byPeer, dotFigure, lacking, referenceName } from "#sections/common.js";
import { listed, the } from "#words/names.js";
import { stated } from "#words/numbers.js";
import { scope } from "#words/scope.js";

const MODELLED = { isModelled: true };
// A shorter series can have no turning point.
const FEWEST_TO_TURN = 7;

// One measure's fit, for any of the compared levels.
export function fitOf(view, measure, dimension) {
  const rows = (table, peer, period) => view.rows(table, { ...peer.where, period, measure, dimension });
  const change = (row, column = "annual_percent_change") => view.estimate(row, column, MODELLED);
  const span = row => row.period.replace("-", " to ");
  return {
    points: ({ peer, points }) =>
      points.flatMap(point =>
        rows("trend_points", peer, point.period)
          .filter(row => has(row.fitted))
          .map(row => ({ ...point, figure: { ...change(row, "fitted"), isUnreliable: false } })),
      ),
    // Its segments, or else its one straight line.
    parts(peer) {
      const segments = rows("trend_segments", peer, null).sort((a, b) => a.segment - b.segment);
      const parts = (segments.length ? segments : rows("trends", peer, null)).map(row => ({
        row,
        years: has(row.year_from) ? `${row.year_from} to ${row.year_to}` : span(row),
        figure: change(row),
      }));
      const averages = parts.length > 1 ? rows("trends", peer, null) : [];
      return [
        ...parts,
        ...averages.map(row => ({
          row,
          isAverage: true,
          years: `average, ${span(row)}`,
          figure: change(row, "average_annual_percent_change"),
        })),
      ];
    },
  };
}

// `isSought` is whether turning points were looked for.
function clauseOf(parts, isSought) {
  const segments = parts.filter(part => !part.isAverage && isKnown(part.figure));
  const said = segments.map(({ years, figure }) => {
    const [sign, plain] = [side(figure, 0), { ...figure, isModelled: false }];
    if (sign) return `${sign > 0 ? "rose" : "fell"} by ${stated(scaled(plain, sign), 1, "% a year")} from ${years}`;
    return canJudge(figure)
      ? `showed no clear change from ${years}`
      : `changed by ${stated(plain, 1, "% a year")} from ${years}`;
  });
  if (!said.length) return null;
  if (said.length > 1)
    return `the modelled trend turned in ${listed(segments.slice(1).map(({ row }) => `${row.year_from}`))}. It ${said.slice(0, -1).join(", ")}, and then ${said.at(-1)}`;
  const [{ row }] = segments;
  return has(row.segment) && isSought
    ? `no turning point was found: the modelled trend ${said[0]}`
    : `a straight modelled trend ${said[0]}`;
}

export function turns(view, name, rates, ratios, options) {
  const itemsOf = (fit, peers, words) =>
    byPeer(view, () => ({}), peers)
      .filter(item => !item.isLeftover)
      .flatMap(item =>
        fit.parts(item.peer).map(part => ({ ...item, ...part, label: `${item.label}${words}: ${part.years}` })),
      );
  const items = [
    ...itemsOf(rates, view.peers, ""),
    ...itemsOf(ratios, [view.focus], `, ratio to ${referenceName(view)}`),
  ];
  if (!items.length) return {};
  if (!anyKnown(items)) {
    return { body: aside(`No trend could be fitted. ${reasonOf(lacking(items).lack)}`) };
  }
  const turn = textColumn("The turn could be in", ({ row }) =>
    has(row.year_from_ci_lower) ? `${row.year_from_ci_lower} to ${row.year_from_ci_upper}` : null,
  );
  const isSought = view.dataset.ran("joinpoints") && view.settings.joinpoints !== 0;
  const remark = isSought ? "Each row is a stretch between turning points." : "Turning points were not looked for.";
  return {
    clause: clauseOf(
      rates.parts(view.own),
      isSought && view.dataset.periodsLike(view.labels.period).length >= FEWEST_TO_TURN,
    ),
    body: dotFigure(view, items, {
      name: `Annual change in ${the(name)}`,
      scope: scope(view, options),
      remark,
      of: "Years",
      digits: 2,
      axis: "Percent a year",
      line: { value: 0 },
      more: items.some(turn.cell) ? [turn] : [],
    }),
  };
}
