// For paper, every chart is drawn at the paper's width.

import { drawAll, mount } from "#charts/drawing.js";

addEventListener("beforeprint", () => {
  document.body.classList.add("printing");
  drawAll();
});

addEventListener("afterprint", () => {
  document.body.classList.remove("printing");
  mount();
});
