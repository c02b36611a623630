// Signal quality per electrode, on a head seen from above.

import { h, onResize, panel, svg } from "../core/dom.js";
import { say } from "../core/words.js";
import { boardProblem } from "./setup/words.js";

const SPAN = 290;
const SMALLEST_PX = 10;
const FAULTS = ["noisy", "mains", "flat", "railed", "missing"];
// Rows of the 10-10 system: steps from the vertex towards the nose.
const ROWS = {
  fp: 4,
  af: 3,
  f: 2,
  fc: 1,
  ft: 1,
  c: 0,
  t: 0,
  cp: -1,
  tp: -1,
  p: -2,
  po: -3,
  o: -4,
  i: -5,
};
const OLD_NAMES = {
  t3: "t7",
  t4: "t8",
  t5: "p7",
  t6: "p8",
  a1: "t9",
  a2: "t10",
  m1: "tp9",
  m2: "tp10",
};

/** Where a name lies, with the ring through Fpz, T7 and Oz at radius 1; null if it is no position. */
export function position(name) {
  const plain = name.trim().toLowerCase();
  const [, row, column] = /^([a-z]+?)(z|10|[1-9])$/.exec(OLD_NAMES[plain] ?? plain) ?? [];
  if (!Object.hasOwn(ROWS, row)) return null;
  const front = ROWS[row];
  if (column === "z") return [0, -front / 4];
  const side = column % 2 ? -1 : 1;
  const angle = (Math.max(-4, Math.min(4, front)) * Math.PI) / 10;
  const out = Math.abs(front) >= 4 ? Math.abs(front) / 4 : Math.ceil(column / 2) / 4;
  if (out >= 1) return [side * out * Math.cos(angle), -out * Math.sin(angle)];
  return [side * out * Math.cos(angle), -(front / 4 + out ** 2 * (Math.sin(angle) - front / 4))];
}

function electrode({ name, state }, [x, y], radius) {
  return svg(
    `g.electrode.${state}`,
    { transform: `translate(${100 * x} ${100 * y})` },
    svg("title", `${name}: ${say(`head.${state}`)}`),
    svg("circle", { r: radius }),
    svg("text", name),
  );
}

function summary(signal) {
  const { alive, channels } = signal;
  const problem = boardProblem(signal);
  if (!alive) return [h("li.bad", problem || say("notice.no_eeg"))];
  const faults = FAULTS.flatMap((state) => {
    const advice = say(`head.${state}`);
    const names = channels.filter((each) => each.state === state).map((each) => each.name);
    return names.length ? [h(`li.${state}`, h("b", names.join(", ")), ` ${advice}`)] : [];
  });
  if (problem) faults.push(h("li.bad", problem));
  if (faults.length || !channels.length) return faults;
  return [h("li.good", say("head.all_good", { count: channels.length }))];
}

export function head(scope) {
  const electrodes = svg("g");
  const others = h(".others");
  const advice = h("ul.advice", { tabindex: 0 }, h("li.empty", say("head.waiting")));
  const picture = svg(
    "svg",
    { viewBox: `-145 -148 ${SPAN} ${SPAN}`, role: "img", "aria-label": say("head.map") },
    svg("path.skull", {
      d: "M-16-122 0-144 16-122M-123-22c-18-6-18 50 0 44M123-22c18-6 18 50 0 44",
    }),
    svg("circle.skull", { r: 124 }),
    svg("path.guide", { d: "M-124 0H124M0-124V124" }),
    electrodes,
  );
  let drawn = "";
  let radius = 19;

  /** Names too small to read are left out. The advice still names each electrode that is poor. */
  function sizeNames() {
    const pixel = SPAN / Math.min(picture.clientWidth, picture.clientHeight);
    const size = Math.max(0.78 * radius, SMALLEST_PX * pixel);
    electrodes.setAttribute("font-size", Math.min(size, SPAN));
    electrodes.classList.toggle("unnamed", size > 1.05 * radius);
  }

  scope.on("SignalStatus", (status) => {
    const channels = status.channels.map(({ name, state }) => ({
      name,
      state: status.alive ? state : "missing",
    }));
    const key = JSON.stringify([status.alive, status.problem, channels]);
    if (key === drawn) return;
    drawn = key;
    const placed = channels.filter((each) => position(each.name));
    const spots = placed.map((each) => position(each.name));
    const gaps = spots.flatMap(([x, y], index) =>
      spots.slice(index + 1).map(([u, v]) => Math.hypot(x - u, y - v)),
    );
    radius = Math.max(9, Math.min(21, ...gaps.map((gap) => 52 * gap)));
    electrodes.replaceChildren(
      ...placed.map((each, index) => electrode(each, spots[index], radius)),
    );
    others.replaceChildren(
      ...channels
        .filter((each) => !placed.includes(each))
        .map(({ name, state }) => h(`span.${state}`, name)),
    );
    advice.replaceChildren(...summary(status));
    sizeNames();
  });
  onResize(scope, picture, sizeNames);
  return panel("head", say("head.title"), h("p.hint", say("head.hint")), picture, others, advice);
}
