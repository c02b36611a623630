// Names for the marks on a drawing, placed so that none covers another.

import { svg, widthEm } from "../core/dom.js";

const SIZE_PX = 12;
const HEIGHT_PX = 14;

const overlap = (one, other) =>
  Math.abs(one.x - other.x) < (one.width + other.width) / 2 &&
  Math.abs(one.y - other.y) < (one.height + other.height) / 2;

export function caption(kind, label) {
  const element = svg(`text.of-${kind}`, { "font-size": SIZE_PX }, label);
  return { element, width: SIZE_PX * widthEm(label, kind === "place" ? 400 : 700) + 4 };
}

/** Earlier marks choose first. A name with no room is left out. All is in pixels. */
export function placeCaptions(marks, { width: rightPx, height: bottomPx }) {
  const dots = marks.filter(({ radius }) => radius > 3);
  const taken = dots.map(({ x, y, radius }) => ({ x, y, width: 2 * radius, height: 2 * radius }));
  for (const { x, y, radius, name } of marks) {
    const { width, element } = name;
    const [across, down] = [radius + width / 2 + 1, radius + HEIGHT_PX / 2 + 1];
    const steps = [
      [0, 1],
      [0, -1],
      [1, 0],
      [-1, 0],
      [1, 1],
      [-1, 1],
      [1, -1],
      [-1, -1],
      [0, 2],
      [0, -2],
    ];
    const spot = steps
      .map(([right, below]) => ({
        x: Math.min(Math.max(x + right * across, width / 2), rightPx - width / 2),
        y: Math.min(Math.max(y + below * down, HEIGHT_PX / 2), bottomPx - HEIGHT_PX / 2),
        width,
        height: HEIGHT_PX,
      }))
      .find((each) => !taken.some((other) => overlap(each, other)));
    element.classList.toggle("away", !spot);
    if (!spot) continue;
    taken.push(spot);
    element.setAttribute("transform", `translate(${spot.x.toFixed()} ${spot.y.toFixed()})`);
  }
}
