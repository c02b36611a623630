// The share of practice trials that were hits, day by day, from the session log.

import { h, percent, svg } from "../../core/dom.js";
import { fetchJson } from "../../core/link.js";
import { say } from "../../core/words.js";

const MOST_DAYS = 30;

function curve(days) {
  const shares = days.map((day) => day.hits / day.trials);
  const x = (index) => 30 + (340 * index) / (days.length - 1);
  const y = (share) => 100 - 85 * share;
  const last = days.length - 1;
  const words = days.map((day, index) => `${day.day}: ${percent(shares[index])}`).join(", ");
  return svg(
    "svg",
    { viewBox: "0 0 400 120", role: "img", "aria-label": words },
    svg("line", { x1: 30, x2: 370, y1: y(0.5), y2: y(0.5) }),
    svg("polyline", { points: shares.map((share, index) => `${x(index)},${y(share)}`).join(" ") }),
    shares.map((share, index) => svg("circle", { cx: x(index), cy: y(share), r: 3 })),
    [0, last].flatMap((index) => [
      svg("text", { x: x(index), y: y(shares[index]) - 6 }, percent(shares[index])),
      svg("text", { x: x(index), y: 116 }, days[index].day),
    ]),
  );
}

/** The picture, which is hidden until there are two days to compare, and what renews it. */
export function hitsByDay(scene) {
  const element = h(".days", { hidden: true });
  function draw(all) {
    const days = all.filter((day) => day.trials).slice(-MOST_DAYS);
    element.hidden = days.length < 2;
    if (!element.hidden) element.replaceChildren(h("p.soft", say("training.days")), curve(days));
  }
  const served = scene.routes?.includes("/training-days");
  return [element, () => served && fetchJson("training-days").then(draw, () => {})];
}
