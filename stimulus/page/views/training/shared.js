// What the three activities have in common.

import { h, setText } from "../../core/dom.js";
import { say } from "../../core/words.js";

export const SIDES = ["left", "right"];

export const cross = () => h(".cross", { "aria-hidden": "true" });

/** The instruction, and under it whether to imagine now. */
export function heading(scope, instruction, ...beside) {
  const now = h("p.now");
  scope.on("TrainingStatus", ({ paused, imagining }) => {
    const state = paused ? "paused" : imagining ? "imagine" : "wait";
    setText(now, say(`training.${state}`));
  });
  return h("header.headline", h(".lines", h("h1", instruction), now), ...beside);
}

/** A figure with its name, and the function that sets it. */
export function counter(name) {
  const value = h("b");
  return [
    h(`.counter.${name}`, value, say(`training.${name}`)),
    (text) => setText(value, `${text}`),
  ];
}

/** A paddle with one arrow for slow and two for fast, and the function that places it. */
export function slider() {
  const element = h(".paddle", h("i"), h("i"));
  function place({ x, width, side, fast }) {
    element.className = `paddle ${side ?? ""} ${fast ? "fast" : ""}`;
    element.style.left = `${100 * (x - width / 2)}%`;
    element.style.width = `${100 * width}%`;
  }
  return [element, place];
}
