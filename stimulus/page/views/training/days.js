// The share of practice trials that were hits, day by day, from the session log.

import { h, percent, svg } from "../../core/dom.js";
import { fetchJson } from "../../core/link.js";
import { say } from "../../core/words.js";

const MOST_DAYS = 30;

/** Drawn in shares of its box and not scaled, so that its words keep their size on any screen. */
function curve(days) {
  const shares = days.map((day) => day.hits / day.trials);
  const last = days.length - 1;
  const x = (index) => `${8 + (84 * index) / last}%`;
  const y = (share) => `${96 - 76 * share}%`;
  const step = (index) => ({ x1: x(index), y1: y(shares[index]), x2: x(index + 1) });
  const words = days.map((day, index) => `${day.day}: ${percent(shares[index])}`).join(", ");
  return [
    svg(
      "svg",
      { role: "img", "aria-label": words },
      svg("line.chance", { x1: "0%", x2: "100%", y1: y(0.5), y2: y(0.5) }),
      shares.slice(1).map((share, index) => svg("line", { ...step(index), y2: y(share) })),
      shares.map((share, index) => svg("circle", { cx: x(index), cy: y(share), r: 4 })),
      [0, last].map((index) =>
        svg("text", { x: x(index), y: y(shares[index]), dy: -9 }, percent(shares[index])),
      ),
    ),
    h(".axis", h("span", days[0].day), h("span", days[last].day)),
  ];
}

/** The picture, which is hidden until there are two days to compare, and what renews it. */
export function hitsByDay(scene) {
  const element = h(".days", { hidden: true });
  function draw(all) {
    const days = all.filter((day) => day.trials).slice(-MOST_DAYS);
    element.hidden = days.length < 2;
    if (!element.hidden) element.replaceChildren(h("p.soft", say("training.days")), ...curve(days));
  }
  const served = scene.routes?.includes("/training-days");
  return [element, () => served && fetchJson("training-days").then(draw, () => {})];
}
