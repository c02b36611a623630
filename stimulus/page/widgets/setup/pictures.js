// A still picture of a cued trial for each kind of stimulus. It never flashes.

import { svg } from "../../core/dom.js";

const box = (selector, x, y, width, height = width) =>
  svg(`rect${selector}`, { x, y, width, height, rx: 6 });

/** An eye under the screen that looks at a point of it. */
const gaze = (x, y) => [
  svg("path.gaze", { d: `M120 164L${x} ${y}` }),
  svg("path.eye", { d: "M96 178q24-24 48 0q-24 24-48 0z" }),
  svg("circle.pupil", { cx: 120 + (x - 120) / 16, cy: 176, r: 7 }),
];

const counting = () => svg("text", { x: 152, y: 184 }, "1, 2, 3…");

const grid = (lit) => [
  ...Array.from({ length: 12 }, (_, at) =>
    box(
      lit.includes(at) ? ".tile.on" : ".tile",
      18 + 52 * (at % 4),
      14 + 42 * Math.floor(at / 4),
      46,
      36,
    ),
  ),
  box(".mark", 120, 54, 50, 40),
  ...gaze(143, 94),
];

const lamp = (at) => [
  box(at % 3 ? ".tile.on" : ".tile", 44 + 104 * (at % 2), 18 + 62 * Math.floor(at / 2), 48),
];

const hand = (side, x) =>
  svg("image", { href: `icons/${side}_hand.svg`, x, y: 42, width: 64, height: 64 });

const PICTURES = {
  flashes: () => [...grid([2, 6, 10]), counting()],
  serial: () => [
    box(".tile.on", 88, 42, 64),
    box(".mark", 85, 39, 70),
    ...gaze(120, 110),
    counting(),
  ],
  codes: () => grid([0, 3, 5, 6, 8, 11]),
  flicker: () => [...[0, 1, 2, 3].flatMap(lamp), box(".mark", 142, 12, 60), ...gaze(142, 70)],
  task: () => [
    hand("left", 24),
    hand("right", 152),
    box(".mark", 144, 34, 80),
    svg("path.cross", { d: "M106 74h28M120 60v28" }),
    ...gaze(120, 98),
  ],
};

export const picture = (stimulus) =>
  svg(
    "svg.picture",
    { viewBox: "0 0 240 200", "aria-hidden": "true" },
    box(".screen", 4, 2, 232, 144),
    (PICTURES[stimulus] ?? PICTURES.codes)(),
  );
