// The search for a place: a combobox, as in the ARIA Authoring Practices.

import { REPORT } from "#data/files.js";
import { choose, placeChoice } from "#page/address.js";
import { element, fill } from "#page/elements.js";
import { groupedName, levelName } from "#words/names.js";
import { counted } from "#words/numbers.js";

const MOST = 60;
const SHORT = { saint: "st", sainte: "ste", fort: "ft", mount: "mt" };
const wordsOf = text =>
  text
    .normalize("NFKD")
    .replace(/\p{M}|[.'’]/gu, "")
    .toLowerCase()
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean);

// A US state, alone or after a county, goes by its name and by its postal code.
function otherNames(name) {
  const last = name.split(", ").at(-1);
  const [code, state] = Object.entries(REPORT.states).find(each => each.includes(last)) ?? [];
  return code ? [code, state, ...(code === "DC" ? ["Washington DC"] : [])] : [];
}

function placesOf(dataset) {
  const area = dataset.axis("area");
  const entry = (axis, level, name, within) => {
    const own = [name, level, axis.levels.get(level).code ?? ""];
    const words = wordsOf([...own, ...otherNames(name), within ?? "", dataset.words.place ?? ""].join(" "));
    const spelt = Object.entries(SHORT).flatMap(both => (both.some(word => words.includes(word)) ? both : []));
    const names = [...own, ...(name.includes(", ") ? [] : otherNames(name))].map(each => wordsOf(each).join(" "));
    return { axis, level, name, within, names, words: [...words, ...spelt] };
  };
  const [first, ...areas] = area.sorted().map(level => {
    const parent = area.parentOf(level);
    return entry(area, level, levelName(area, level), parent && parent !== area.total ? levelName(area, parent) : null);
  });
  const grouped = dataset.groupings.flatMap(axis =>
    axis
      .sorted()
      .slice(1)
      .map(level => entry(axis, level, groupedName(axis, level))),
  );
  return [first, ...grouped, ...areas];
}

// Each typed word must start some word of the place. Its own names count for more than those of what it is in.
function matches(places, query) {
  const words = wordsOf(query);
  const wanted = words.join(" ");
  const closeness = ({ names }) => 2 * names.includes(wanted) + names.some(name => name.startsWith(words[0] ?? ""));
  return places
    .filter(place => words.every(word => place.words.some(own => own.startsWith(word))))
    .sort((a, b) => closeness(b) - closeness(a));
}

export function search(dataset) {
  if (!dataset.hasPlaces && !dataset.groupings.length) return null;
  let [places, found, active] = [null, [], 0];
  const list = element("ul", { id: "places", role: "listbox", hidden: true, tabIndex: -1, "aria-label": "Places" });
  const count = element("p", { className: "count", role: "status" });
  const input = element("input", {
    id: "place",
    type: "text",
    autocomplete: "off",
    spellcheck: false,
    role: "combobox",
    placeholder: "Name or code",
    "aria-autocomplete": "list",
    "aria-controls": "places",
    "aria-expanded": "false",
  });

  function close() {
    list.hidden = true;
    count.textContent = "";
    input.setAttribute("aria-expanded", "false");
    input.removeAttribute("aria-activedescendant");
  }

  function take(place) {
    input.value = "";
    close();
    choose(placeChoice(dataset, place.axis.name, place.level));
  }

  function activate(place) {
    active = (place + found.length) % found.length;
    for (const [number, item] of [...list.children].entries()) item.setAttribute("aria-selected", number === active);
    input.setAttribute("aria-activedescendant", `place-${active}`);
    list.children[active].scrollIntoView({ block: "nearest" });
  }

  function open() {
    places ??= placesOf(dataset);
    const all = matches(places, input.value);
    found = all.slice(0, MOST);
    close();
    count.textContent = all.length
      ? `${counted(all.length, "place")}${all.length > MOST ? ": type to narrow them" : ""}`
      : "No place matches";
    if (!all.length) return;
    fill(
      list,
      found.map((place, number) =>
        element(
          "li",
          { id: `place-${number}`, role: "option", onclick: () => take(place) },
          place.name,
          place.within && [" ", element("span", {}, place.within)],
        ),
      ),
    );
    list.hidden = false;
    input.setAttribute("aria-expanded", "true");
    activate(0);
  }

  const keys = {
    ArrowDown: () => (list.hidden ? open() : activate(active + 1)),
    ArrowUp: () => (list.hidden ? open() : activate(active - 1)),
    Enter: () => !list.hidden && take(found[active]),
    Escape: close,
  };
  Object.assign(input, { oninput: open, onclick: open, onblur: close });
  input.addEventListener("keydown", event => {
    if (!Object.hasOwn(keys, event.key)) return;
    event.preventDefault();
    keys[event.key]();
  });
  // The input keeps the focus, or the list would close before the click.
  list.addEventListener("mousedown", event => event.preventDefault());
  return [element("label", { htmlFor: "place" }, "Find a place"), count, input, list];
}
