// The home from above, with the robot, its track and the people.

import { panel, svg } from "../core/dom.js";

const TRACK_POINTS = 150;
const TRACK_STEP_M = 0.1;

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

export function floor(scope, { plan, menu }) {
  const [left, bottom, right, top] = extent(plan);
  const [width, height] = [right - left, top - bottom];
  // Marks and words are drawn in hundredths of the plan, so they stay legible in any home.
  const scale = `scale(${Math.max(width, 1.25 * height) / 100})`;
  const mark = (kind, where, ...shapes) =>
    svg(`g.${kind}`, { transform: at(where) }, svg("g", { transform: scale }, shapes));
  const caption = (label, y) => svg("text", { y }, label);
  const origin = { x_m: 0, y_m: 0 };

  const places = plan.places.map((place) =>
    mark("place", place, svg("circle", { r: 0.6 }), caption(place.label, -3.4)),
  );
  const user =
    plan.user && mark("user", plan.user, svg("circle", { r: 2.2 }), svg("circle", { r: 1 }));
  const track = svg("polyline.track");
  const people = svg("g");
  const robot = mark(
    "robot",
    origin,
    svg("circle", { r: 2.6 }),
    svg("path", { d: "M-1.1-1.4 1.7 0-1.1 1.4-.4 0z" }),
  );
  const picture = svg(
    "svg",
    {
      viewBox: `${left - 0.1} ${-top - 0.1} ${width + 0.2} ${height + 0.2}`,
      role: "img",
      "aria-label": "Floor plan",
    },
    plan.furniture.map((each) => box("furniture", each, 0.08)),
    plan.walls.map((each) => box("wall", each)),
    track,
    places,
    user,
    people,
  );

  let points = [];
  scope.on("Odometry", ({ pose }) => {
    if (pose.x_m === null || pose.y_m === null) return;
    if (!robot.parentNode) picture.append(robot);
    if (robot.getAttribute("transform") !== at(pose)) robot.setAttribute("transform", at(pose));
    const [x, y] = points.at(-1) ?? [Infinity, Infinity];
    if (Math.hypot(pose.x_m - x, -pose.y_m - y) < TRACK_STEP_M) return;
    points = [...points.slice(-TRACK_POINTS), [pose.x_m, -pose.y_m]];
    track.setAttribute("points", points.join(" "));
  });

  const marks = new Map();
  scope.on("People", ({ present }) => {
    for (const person of present) {
      const label = menu.find((entry) => entry.id === person.id)?.label ?? person.id;
      if (!marks.has(person.id)) {
        marks.set(
          person.id,
          mark("person", person, svg("circle", { r: 1.6 }), caption(label, 4.8)),
        );
        people.append(marks.get(person.id));
      }
      marks.get(person.id).setAttribute("transform", at(person));
    }
    for (const [id, each] of marks)
      each.classList.toggle("away", !present.some((one) => one.id === id));
  });
  return panel("floor", plan.name || "Floor plan", picture);
}
