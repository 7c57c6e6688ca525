// Lists to choose from. Each keeps its choice in the address.

import { groupBy } from "#basics.js";
import { choose } from "#page/address.js";
import { byId, element } from "#page/elements.js";

// Milliseconds. Typing "2015" passes through other choices, and only the last is meant.
const TYPING = 600;

function listen(select, onchange) {
  let [timer, isTyping, isChanged] = [null, false, false];
  function finish() {
    [isTyping, timer] = [false, clearTimeout(timer)];
    if (isChanged) onchange(select.value);
    isChanged = false;
  }
  select.addEventListener("keydown", event => {
    if (event.key.length > 1) return;
    clearTimeout(timer);
    [isTyping, timer] = [true, setTimeout(finish, TYPING)];
  });
  select.addEventListener("change", () => {
    isChanged = true;
    byId("sections").setAttribute("aria-busy", true);
    if (!isTyping) finish();
  });
}

// `group` gives the heading that an option stands under, if any.
export function picker(
  key,
  label,
  options,
  value,
  { text = option => option, group = () => null, onchange = chosen => choose({ [key]: chosen }) } = {},
) {
  if (options.length < 2) return null;
  const entries = some => some.map(option => element("option", { value: option }, text(option)));
  const select = element(
    "select",
    { name: key },
    [...groupBy(options, group)].map(([heading, some]) =>
      heading ? element("optgroup", { label: heading }, entries(some)) : entries(some),
    ),
  );
  select.value = value;
  listen(select, onchange);
  return element("label", {}, element("span", {}, label), select);
}

// A section's own choice, and the list that changes it.
export function option(view, key, label, options, text) {
  const value = view.pick(key, options);
  return [value, picker(key, label, options, value, { text })];
}

export const pickers = (...lists) => lists.flat().some(Boolean) && element("div", { className: "pickers" }, lists);
