// A map from outlines that are already projected. Each kind of doubt has a pattern, so that none needs colour vision.

import { distinct, groupBy, has } from "#basics.js";
import { INK } from "#charts/colours.js";
import { isKnown, isRange } from "#data/figures.js";
import { REPORT } from "#data/files.js";
import { is, isLoose, isWithheld } from "#data/judgement.js";
import { shape } from "#page/elements.js";
import { stated } from "#words/numbers.js";

const PATTERNS = { unreliable: "M-1 1l2-2M0 6l6-6M5 7l2-2", hidden: "M3 3h0", withheld: "M0 6l6-6M0 0l6 6" };
// How many times larger the surroundings of one area are drawn.
const ZOOM = 7;

function lookOf(figure) {
  if (!figure || !isKnown(figure)) return figure && isWithheld(figure) ? "withheld" : "absent";
  if (is(figure, "unreliable") && !isRange(figure)) return "unreliable";
  return isLoose(figure) ? "hidden" : null;
}

function middleOf(path) {
  const numbers = path.match(/-?[\d.]+/g).map(Number);
  return [0, 1]
    .map(axis => numbers.filter((_, place) => place % 2 === axis))
    .map(each => (Math.min(...each) + Math.max(...each)) / 2);
}

function pattern(look, scale) {
  const marks = shape("path", {
    d: PATTERNS[look],
    stroke: INK,
    "stroke-width": look === "hidden" ? 1.6 : 0.6,
    "stroke-linecap": "round",
  });
  return shape(
    "pattern",
    { id: `look-${look}`, width: 6, height: 6, patternUnits: "userSpaceOnUse", patternTransform: `scale(${scale})` },
    marks,
  );
}

// Items have a `level`, a label and a figure. `classes` has limits, colours and names. `onpick` hears of a click.
export function map(sheet, items, classes, { digits, unit, isNear, onpick, height: most = 560 }) {
  const found = new Map(items.map(item => [item.level, item]));
  const shapes = sheet.shapes.map(([area, name, path]) => {
    const item = found.get(area);
    const look = lookOf(item?.figure);
    const fill = has(item?.figure.value)
      ? classes.colours[classes.limits.filter(limit => limit <= item.figure.value).length]
      : REPORT.looks[look][1];
    return { item, name, path, look, fill };
  });
  const chosen = shapes.find(each => each.item?.isChosen);
  const looks = distinct(shapes.map(each => each.look));
  const key = [
    ...classes.names.map((label, place) => ({ label, mark: "fill", colour: classes.colours[place] })),
    ...Object.entries(REPORT.looks)
      .filter(([look]) => looks.includes(look))
      .map(([look, [label, fill]]) => ({
        label,
        look,
        mark: look === "absent" ? "fill" : "pattern",
        colour: fill ?? "#fff",
      })),
    ...(chosen ? [{ label: chosen.item.label, mark: "outline", colour: INK }] : []),
  ];

  function at(width) {
    const whole = Math.min((width - 6) / sheet.width, most / sheet.height);
    const height = Math.ceil(whole * sheet.height + 8);
    const [scale, [x, y]] =
      isNear && chosen
        ? [ZOOM * Math.max(whole, 0.6), middleOf(chosen.path)]
        : [whole, [sheet.width / 2, sheet.height / 2]];
    const isDense = scale * Math.sqrt((sheet.width * sheet.height) / shapes.length) < 16;
    const outline = (d, stroke, size) =>
      shape("path", { d, fill: "none", stroke, "stroke-width": size / scale, "pointer-events": "none" });
    const area = ({ item, name, path, fill }) =>
      shape(
        "path",
        { d: path, fill, "data-area": item?.level },
        shape(
          "title",
          {},
          item ? `${item.label}: ${stated(item.figure, digits, unit)}` : `${name}: not in this report`,
        ),
      );
    const patterned = [
      ...groupBy(
        shapes.filter(each => PATTERNS[each.look]),
        each => each.look,
      ),
    ];
    const svg = () => {
      const node = shape(
        "svg",
        { width, height },
        shape(
          "defs",
          {},
          patterned.map(([look]) => pattern(look, (isDense ? 0.55 : 1) / scale)),
        ),
        shape(
          "g",
          {
            transform: `translate(${width / 2 - x * scale} ${height / 2 - y * scale}) scale(${scale})`,
            "stroke-linejoin": "round",
          },
          shape("g", { stroke: "#4a5463", "stroke-width": (isDense ? 0.12 : 0.5) / scale }, shapes.map(area)),
          patterned.map(([look, own]) =>
            shape("path", {
              d: own.map(each => each.path).join(""),
              fill: `url(#look-${look})`,
              "pointer-events": "none",
            }),
          ),
          sheet.borders && outline(sheet.borders, INK, 0.8),
          chosen && [outline(chosen.path, "#fff", 5), outline(chosen.path, INK, 2.5)],
        ),
      );
      node.addEventListener("click", ({ target }) => has(target.dataset.area) && onpick(target.dataset.area));
      return node;
    };
    return { height, svg };
  }
  return { key, at, figures: items.map(item => item.figure) };
}
