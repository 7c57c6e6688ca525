// Deaths that public health could prevent, or that health care could treat (OECD and Eurostat).

import { GREY, INK, ORANGE } from "#charts/colours.js";
import { dots } from "#charts/dots.js";
import { isKnown, scaled, side } from "#data/figures.js";
import { figure } from "#page/figure.js";
import { figureColumn, textColumn } from "#page/table.js";
import { along, anyKnown, byPeer, comparedHeading, lacking, referenceName } from "#sections/common.js";
import { ofOwn, spread } from "#sections/ranks.js";
import { who } from "#words/names.js";
import { briefly, stated } from "#words/numbers.js";
import { say, scope } from "#words/scope.js";

const KINDS = [
  { name: "Avoidable", colour: INK },
  { name: "Preventable", colour: ORANGE, symbol: "square" },
  { name: "Treatable", colour: GREY, symbol: "square" },
];
const WHOLE = { cause: KINDS[0].name };

// Where the gap in life expectancy was divided by this list's causes.
function partOfGap(view) {
  const where = { ...view.focus.where, dimension: view.by, reference: view.axis.reference ?? view.axis.total };
  const [gap, ...parts] = ["All", "Preventable", "Treatable"].map(cause => {
    const row = view.row("life_expectancy_decomposition", { ...where, cause });
    return row && scaled(view.estimate(row, "cause_years"), -1);
  });
  if (![gap, ...parts].every(each => each && isKnown(each)) || side(gap, 0) <= 0) return null;
  return `of the ${briefly(gap, 2, "years")} by which the life expectancy of ${who(view, view.focus)} falls short of that of ${referenceName(view)}, ${briefly(parts[0], 2)} came from preventable deaths and ${briefly(parts[1], 2)} from treatable ones`;
}

export async function avoidable(view) {
  const wheres = [{}, ...view.peers.map(peer => peer.where)];
  await Promise.all(KINDS.flatMap(({ name }) => wheres.map(where => view.load({ ...where, cause: name }))));
  const { deaths } = view.measures;
  const measure =
    view.firstKnown(
      ["adjusted_rate", "crude_rate"],
      wheres.map(where => ({ ...where, ...WHOLE })),
    ) ?? deaths;
  const items = byPeer(view, peer => ({ figure: view.measured(measure, { ...peer.where, ...WHOLE }) }));
  if (!anyKnown(items)) return lacking(items);
  const series = KINDS.map(kind => ({
    ...kind,
    get: item => view.measured(measure, { ...item.peer.where, cause: kind.name }),
  }));
  const [count, rate] = [deaths, measure].map(each => view.measured(each, WHOLE));
  const rated =
    measure !== deaths && isKnown(rate)
      ? `. Their ${measure.name} was ${stated(rate, measure.digits, measure.unit)}`
      : "";
  const own = isKnown(count)
    ? `${briefly(count, 0, "deaths")} were avoidable${rated}`
    : `the number of avoidable deaths is not shown (${count.absence})`;
  const options = { ...measure, where: WHOLE, without: ["cause"] };
  return {
    lacksOwn: !isKnown(count),
    findings: [
      say(view, ofOwn(view, own), options),
      say(
        view,
        spread(view, items, measure, `the avoidable ${measure === deaths ? "count" : "death rate"}`),
        along(view, options),
      ),
      say(view, partOfGap(view), along(view, { ofAllCauses: true })),
    ],
    body: figure(view, {
      name: `Avoidable deaths: ${measure.name}`,
      scope: scope(view, along(view, options)),
      remark: "Rates are over people of all the ages shown.",
      rows: items,
      columns: [
        textColumn(comparedHeading(view), item => item.label),
        ...series.map(each => figureColumn(each.name, each.get, measure.digits)),
      ],
      chart: dots(items, { ...measure, series, zero: true }),
    }),
  };
}
