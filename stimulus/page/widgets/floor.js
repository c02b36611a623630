// The home from above, with the robot, its track and goal, and the people.

import { latest } from "../core/bus.js";
import { h, onResize, panel, svg } from "../core/dom.js";
import { say } from "../core/words.js";
import { caption, placeCaptions } from "./captions.js";

const TRACK_POINTS = 150;
const TRACK_STEP_M = 0.1;
const CAPTIONS_MS = 50;
/** In the order in which their names get room. Marks are drawn in pixels, whatever the home's size. */
const RADIUS_PX = { robot: 9, goal: 11, user: 8, person: 5, place: 2 };
/** The phases in which the robot makes for the place that its progress names. */
const HEADING_THERE = [
  "going",
  "searching",
  "looking",
  "returning",
  "seeking_helper",
  "carrying",
  "retrying",
  "paused",
];

const degrees = (radians) => (radians * 180) / Math.PI;
const at = ({ x_m: x, y_m: y, yaw_rad: yaw = 0 }) =>
  `translate(${x} ${-y}) rotate(${-degrees(yaw)})`;

function box(kind, each, rounding = 0) {
  const { width_m: width, depth_m: height } = each;
  return svg(`rect.${kind}`, {
    x: -width / 2,
    y: -height / 2,
    width,
    height,
    rx: rounding,
    transform: at(each),
  });
}

/** A map's bounds may hold much that is empty, so the picture is cut to what is drawn. */
function extent(plan) {
  const xs = [];
  const ys = [];
  for (const each of [...plan.walls, ...plan.furniture, ...plan.places]) {
    const { x_m: x, y_m: y, width_m: width = 1, depth_m: depth = 1, yaw_rad: yaw = 0 } = each;
    const [cos, sin] = [Math.abs(Math.cos(yaw)) / 2, Math.abs(Math.sin(yaw)) / 2];
    xs.push(x - width * cos - depth * sin, x + width * cos + depth * sin);
    ys.push(y - width * sin - depth * cos, y + width * sin + depth * cos);
  }
  for (const values of [xs, ys]) values.sort((one, other) => one - other);
  return plan.walls.length ? [xs[0], ys[0], xs.at(-1), ys.at(-1)] : plan.bounds_m;
}

function shapes(kind) {
  const inner = {
    robot: svg("path", { d: "M-4-5 6 0-4 5-1.5 0z" }),
    user: svg("circle", { r: 3.5 }),
  }[kind];
  return svg("g", svg("circle", { r: RADIUS_PX[kind] }), inner);
}

function key(kinds) {
  const item = (kind) => h("li", h(`i.key-${kind}`), say(`floor.key.${kind}`));
  return h("ul.key", kinds.map(item));
}

function goalIn({ places }) {
  const [progress, gate] = [latest.get("TaskProgress"), latest.get("GateStatus")];
  const isLive =
    progress && gate?.task_id === progress.id && HEADING_THERE.includes(progress.phase);
  const isBarred = ["stopped", "link_lost", "taken_over"].includes(gate?.reason);
  return isLive && !isBarred ? places.find(({ id }) => id === progress.place) : undefined;
}

export function floor(scope, { plan, menu }) {
  const [left, bottom, right, top] = extent(plan);
  const [width, height] = [right - left + 0.2, top - bottom + 0.2];
  const track = svg("polyline.track");
  const drawing = svg(
    "svg",
    { viewBox: `${left - 0.1} ${-top - 0.1} ${width} ${height}` },
    plan.furniture.map((each) => box("furniture", each, 0.08)),
    plan.walls.map((each) => box("wall", each)),
    track,
  );
  const names = svg("svg");
  const picture = h(".plan", { role: "img", "aria-label": say("floor.title") }, drawing, names);
  const marks = new Map();
  let size = null;
  let timer = 0;

  function layOut() {
    timer = 0;
    if (!size) return;
    const perMetre = Math.min(size.width / width, size.height / height);
    const goal = marks.get("goal")?.where;
    const order = Object.keys(RADIUS_PX);
    const shown = [...marks.values()].filter(({ kind, where, name }) => {
      const isShown = where && (where !== goal || kind === "goal");
      if (!isShown) name.element.classList.add("away");
      return isShown;
    });
    shown.sort((one, other) => order.indexOf(one.kind) - order.indexOf(other.kind));
    drawing.style.setProperty("--pixel", 1 / perMetre);
    const inPixels = ({ kind, where, name }) => ({
      x: size.width / 2 + (where.x_m - (left + right) / 2) * perMetre,
      y: size.height / 2 - (where.y_m - (bottom + top) / 2) * perMetre,
      radius: RADIUS_PX[kind],
      name,
    });
    placeCaptions(shown.map(inPixels), size);
  }

  /** Moves a mark, or with no `where` hides it. */
  function put(id, kind, label, where) {
    if (!where && !marks.has(id)) return;
    if (!marks.has(id))
      marks.set(id, { kind, element: drawing.appendChild(svg(`g.${kind}`, shapes(kind))) });
    const mark = marks.get(id);
    const transform = where ? at(where) : "";
    if (mark.label === label && mark.transform === transform) return;
    if (mark.label !== label) {
      mark.name?.element.remove();
      mark.name = caption(kind, label);
      names.append(mark.name.element);
    }
    Object.assign(mark, { label, where, transform });
    mark.element.classList.toggle("away", !where);
    if (where) mark.element.setAttribute("transform", transform);
    timer ||= setTimeout(layOut, CAPTIONS_MS);
  }

  for (const place of plan.places) put(`place ${place.id}`, "place", place.label, place);
  put("user", "user", say("floor.user"), plan.user);
  scope.on(["TaskProgress", "GateStatus"], () => {
    const goal = goalIn(plan);
    put("goal", "goal", say("floor.goal", goal), goal);
  });

  let points = [];
  scope.on("Odometry", ({ pose }) => {
    if (pose.x_m === null || pose.y_m === null) return;
    put("robot", "robot", say("floor.robot"), pose);
    const [x, y] = points.at(-1) ?? [Infinity, Infinity];
    if (Math.hypot(pose.x_m - x, -pose.y_m - y) < TRACK_STEP_M) return;
    points = [...points.slice(-TRACK_POINTS), [pose.x_m, -pose.y_m]];
    track.setAttribute("points", points.join(" "));
  });

  const people = new Set();
  scope.on("People", ({ present }) => {
    for (const { id } of present) people.add(id);
    for (const id of people) {
      const label = menu.find((entry) => entry.id === id)?.label ?? id;
      put(
        `person ${id}`,
        "person",
        label,
        present.find((each) => each.id === id),
      );
    }
  });
  onResize(scope, picture, () => {
    size = { width: picture.clientWidth, height: picture.clientHeight };
    layOut();
  });
  scope.onClose(() => clearTimeout(timer));
  const legend = key(["user", "robot", "goal", "track", "person"]);
  return panel("floor", plan.name || say("floor.title"), picture, legend);
}
