// Keeps the reader's place, focus and open tables while the page is made anew.

import { byId } from "#page/elements.js";

const folds = () =>
  [...document.querySelectorAll("main section")].flatMap(section =>
    [...section.querySelectorAll(".tools > details")].map((node, place) => [`${section.id} ${place}`, node]),
  );

// Returns the function that puts them back.
export function keepPlace() {
  const name = document.activeElement.getAttribute("name");
  const focused = () => name && document.getElementsByName(name)[0];
  const id = [...document.querySelectorAll("main > section")].find(
    each => each.getBoundingClientRect().bottom > innerHeight / 3,
  )?.id;
  const anchor = () => (focused()?.closest?.("main") ? focused() : scrollY > 0 && byId(id));
  const top = anchor() ? anchor().getBoundingClientRect().top : null;
  const open = new Set(folds().flatMap(([key, node]) => (node.open ? [key] : [])));
  return () => {
    for (const [key, node] of folds()) {
      if (open.has(key)) Object.assign(node, { open: true }).build();
    }
    if (top !== null && anchor()) scrollBy(0, anchor().getBoundingClientRect().top - top);
    focused()?.focus?.({ preventScroll: true });
  };
}

// A topic is a page of its own, so it starts at the top.
export function goTo(id, takesFocus) {
  scrollTo(0, 0);
  const section = [...document.querySelectorAll("main > section")].find(each => each.id === id);
  if (takesFocus) (section ?? byId("sections")).focus({ preventScroll: true });
}
