// The terms that a reader may not know. Each is marked where it first appears on a page, and explained at the page's foot.

import { element } from "#page/elements.js";

// Each has its name, its meaning, and how it is found.
export const TERMS = [
  [
    "Age-adjusted",
    "What a rate would be if the people had the ages of a standard population. It compares places and groups fairly where some are older than others.",
    /age-adjusted/i,
  ],
  ["Crude rate", "Deaths divided by people, with no allowance for their ages.", /crude/i],
  [
    "Interval",
    "How far chance alone could have moved a figure. A difference is called clear only where chance cannot explain it.",
    /[\d.]+% interval/,
  ],
  [
    "Life expectancy",
    "How long people would live, on average, if the death rates of this period never changed.",
    /life.expectancy/i,
  ],
  [
    "Years of life lost",
    "The years that people would have lived had they not died early. A death at a young age counts for more.",
    /years (of life )?lost/i,
  ],
  [
    "Standardised mortality ratio",
    "The deaths that there were, over those expected at the death rates of the whole. Above 1 is worse than the whole.",
    /standardised mortality ratio/i,
  ],
  [
    "Provisional",
    "Deaths are still being registered, or some have no cause yet. The count can only rise, so it is too early to say that it fell.",
    /provisional/i,
  ],
  ["Unreliable", "It rests on so few deaths that it could change much by chance.", /unreliable/i],
  ["Modelled", "It comes from a statistical model, and was not counted.", /modelled/i],
  [
    "Hidden counts",
    "The source hides small counts, so a figure that uses them is a range, or an estimate within that range.",
    /counts hidden|hidden counts/i,
  ],
  [
    "Withheld",
    "The publisher left the figure out. Either its count is small, or it could give a small count away.",
    /withheld/i,
  ],
  [
    "Not released",
    "The publisher chose not to divide the deaths this finely, or they are too few for it.",
    /not released/i,
  ],
  [
    "Log scale",
    "Equal steps along the axis are equal multiples, so that small and large figures both show.",
    /log scale/i,
  ],
];

export function explained(node) {
  const texts = [...node.querySelectorAll(".tile, .finding, .news, .lack, figure")].flatMap(each => {
    const [walker, found] = [document.createTreeWalker(each, NodeFilter.SHOW_TEXT), []];
    while (walker.nextNode()) found.push(walker.currentNode);
    return found;
  });
  const used = TERMS.flatMap(([name, meaning, pattern]) => {
    const place = texts.findIndex(text => pattern.test(text.data) && !text.parentNode.closest("dfn, .unseen"));
    if (place < 0) return [];
    const match = pattern.exec(texts[place].data);
    const word = texts[place].splitText(match.index);
    texts.splice(place + 1, 0, word.splitText(match[0].length));
    // One that only the printed brief has is explained only there.
    const className = word.parentNode.closest(".brief") ? "brief" : "";
    word.replaceWith(element("dfn", { title: meaning }, word.data));
    return [element("div", { className }, element("dt", {}, name), element("dd", {}, meaning))];
  });
  return (
    used.length > 0 &&
    element("div", { className: "terms" }, element("h2", {}, "Terms on this page"), element("dl", {}, used))
  );
}
