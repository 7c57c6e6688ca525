// The address holds the whole view, after its #.

export const currentChoice = () => new Map(new URLSearchParams(location.hash.slice(1)));

// null takes a choice back.
export function addressOf(changes, from = currentChoice()) {
  const entries = [...new Map([...from, ...Object.entries(changes)])].filter(([, value]) => value !== null);
  return `#${new URLSearchParams(entries)}`;
}

// A change by a control, after which the page stays where it is.
export function choose(changes, from) {
  const address = addressOf(changes, from);
  if (address !== location.hash) history.pushState(null, "", address);
  dispatchEvent(new Event("choice"));
}

// A place is an area or a level of one grouping, so choosing one takes back the others.
export function placeChoice(dataset, dimension, level) {
  const others = ["area", ...dataset.groupings.map(axis => `group.${axis.name}`)].map(key => [key, null]);
  const kept = currentChoice().get("compare");
  const isOfPlaces = kept === "area" || dataset.groupings.some(axis => axis.name === kept);
  return {
    dataset: dataset.name,
    ...Object.fromEntries(others),
    ...(isOfPlaces ? { compare: null } : {}),
    [dimension === "area" ? "area" : `group.${dimension}`]: level,
  };
}
