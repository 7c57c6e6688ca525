// The age structures that the measures weigh by: the group's own, each standard's, and its life table's.

import { has, sum } from "#basics.js";
import { INK, nthColour, peerColour } from "#charts/colours.js";
import { lines } from "#charts/lines.js";
import { absent, exact, isKnown, scaled } from "#data/figures.js";
import { panels } from "#page/elements.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { allCauses, along, lacking } from "#sections/common.js";
import { among, who } from "#words/names.js";
import { ages, number } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const OPEN_WIDTH = 15;
const widthOf = row => (has(row.age_to) ? row.age_to - row.age_from : OPEN_WIDTH);

export function structures(view) {
  const where = { ...view.focus.where, ...allCauses(view) };
  const rowsOf = standard =>
    view.rows("age_structures", { ...where, standard }).sort((a, b) => a.age_from - b.age_from);
  const rows = rowsOf(view.standard);
  if (!rows.length) return { lack: view.whyNone("age_structures", where) };
  // A share has no sampling error, and a note about a life table is not about it.
  const shares = (own, column) =>
    rows.map(({ age_from: from }) => {
      const row = own.find(each => each.age_from === from);
      return !row
        ? absent("in other age groups")
        : scaled(has(row[column]) ? exact(row[column]) : view.estimate(row, column), 100);
    });
  const actual = { label: "Actual", colour: peerColour(view, view.focus), shares: shares(rows, "actual_share") };
  const standards = view.dataset.standards.map((name, place) => ({
    name,
    label: view.dataset.words.standards[name],
    colour: nthColour(2 + place),
    dash: "dash",
    shares: shares(rowsOf(name), "standard_share"),
  }));
  const kinds = [
    actual,
    ...standards,
    { label: "Life table", colour: INK, dash: "dot", shares: shares(rows, "life_table_share") },
  ];
  if (!actual.shares.every(isKnown)) return lacking(actual.shares.map(each => ({ figure: each })));
  const options = along(view, { without: ["cause"] });

  function drawn(name, some, { axis, perYear, ...more }) {
    const series = some
      .filter(kind => kind.shares.some(isKnown))
      .map(kind => ({
        ...kind,
        isCurve: true,
        points: rows.map((row, place) => ({
          x: row.age_from + widthOf(row) / 2,
          label: `Ages ${ages(row)}`,
          figure: scaled(kind.shares[place], perYear ? 1 / widthOf(row) : 1),
        })),
      }));
    const columns = [
      textColumn("Ages", ages),
      ...some.map(kind => figureColumn(`${kind.label} (%)`, row => kind.shares[rows.indexOf(row)], 2)),
    ];
    const remark = perYear && !has(rows.at(-1).age_to) && `The oldest age group is drawn as ${OPEN_WIDTH} years wide.`;
    return (
      series.length > 0 &&
      figure(view, {
        name,
        scope: scope(view, options),
        remark,
        columns,
        rows,
        chart: lines(series, { digits: 2, axis, xAxis: "Age", height: 280, ...more }),
      })
    );
  }

  const over = (base, kind) => ({
    ...kind,
    shares: kind.shares.map((share, place) => {
      const value = 100 * (share.value / base.shares[place].value - 1);
      return Number.isFinite(value) ? exact(value) : isKnown(share) ? absent("no population") : share;
    }),
  });
  const own = standards.find(each => each.name === view.standard);
  const from = (rows.find(row => row.age_from >= 65) ?? rows.at(-1)).age_from;
  const older = kind =>
    `${number(sum(kind.shares.filter((_, place) => rows[place].age_from >= from).map(share => share.value)), 1)}%`;
  const others = [
    [own, `the ${own.label}`],
    [kinds.at(-1), "their life table"],
  ]
    .filter(([kind]) => kind.shares.every(isKnown))
    .map(([kind, words]) => `${older(kind)} of ${words}`);
  const name = who(view, view.focus);
  return {
    findings: [
      say(
        view,
        `${among(view, view.focus)}, ${older(actual)} were aged ${from} or over${others.length ? `, against ${others.join(" and ")}` : ""}`,
        options,
      ),
    ],
    body: panels(
      drawn(`Age structures: ${name}`, kinds, { axis: "Percent at each year of age", perYear: true, zero: true }),
      drawn(
        `How far each departs from the actual ages of ${name}`,
        kinds.slice(1).map(kind => over(actual, kind)),
        { axis: "Percent over the actual share", line: 0 },
      ),
      standards.length > 1 &&
        drawn(
          `How far other standards depart from the ${own.label}`,
          standards.filter(kind => kind !== own).map(kind => over(own, kind)),
          { axis: "Percent over that standard", line: 0 },
        ),
    ),
  };
}
