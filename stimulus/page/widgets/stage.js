// The menu as the person sees it, laid out for the round's kind of stimulus.

import { latest } from "../core/bus.js";
import { h, meter, onResize } from "../core/dom.js";
import * as STIMULI from "../stimuli/index.js";
import { lights } from "../stimuli/layouts.js";
import { play } from "../timing/player.js";
import { arrange, cellsOf, labelEm } from "./cells.js";

const REST_MS = 250;
const BRIGHTEN_MS = 1500;

/** An offer with no round yet, as a still grid. */
const atRest = (offer) => ({
  stimulus: "flashes",
  device: "screen",
  offer_id: offer?.id,
  columns: offer?.columns,
  options: (offer?.cells ?? []).map(({ id }) => ({ target: id, cells: [id] })),
});

export function stage(scope, scene, { showEvidence = false } = {}) {
  const element = h(".stage");
  const patch = scene.patch ? h(".patch", h(".glow")) : null;
  element.classList.toggle("textured", Boolean(scene.textured));
  const offers = new Map();
  let restTimer = 0;
  let calmTimer = 0;
  let calmId = 0;
  let usualEm = 1;
  let drawn = { key: "", round: null, options: [], glows: [], bars: [] };

  function draw(round) {
    const contents = round.options.map((option) => cellsOf(option, offers.get(round.offer_id)));
    const key = JSON.stringify([
      round.stimulus,
      round.device,
      round.columns,
      round.options,
      contents,
    ]);
    drawn.round = round;
    if (key === drawn.key) return;
    const onLeds = round.device === "leds";
    const isLegend = onLeds && scene.devices.length > 0 && !scene.devices.includes("leds");
    const view = STIMULI[round.stimulus];
    const layout = onLeds ? lights : view.layout;
    const { options, columns, extra } = layout(round, contents, isLegend);
    const bars = options.map((option) => {
      const [bar, set] = meter();
      if (showEvidence || view.showsEvidence) option.append(bar);
      return set;
    });
    const glows = options.map((option) => option.querySelector(".glow"));
    element.dataset.layout = layout.name;
    element.dataset.device = isLegend ? "legend" : round.device;
    element.style.setProperty("--columns", columns);
    // One size for the labels of a menu, unless one is far longer than the rest.
    usualEm = Math.min(7, Math.max(4.5, ...contents.flat().map(({ label }) => labelEm(label))));
    element.style.setProperty("--usual-em", usualEm);
    element.replaceChildren(...options, ...[extra, patch].filter(Boolean));
    drawn = { key, round, options, glows, bars };
    arrangeGroups();
  }

  function arrangeGroups() {
    const [first] = drawn.options;
    element.classList.toggle("tall", first?.offsetHeight > 0.8 * first?.offsetWidth);
    arrange([...element.querySelectorAll(".group:has(.cell + .cell)")], usualEm);
  }

  /** With no round for a while, a menu that is no longer on offer gives way to the one that is. */
  function rest() {
    const offer = latest.get("Offer");
    if (drawn.round?.offer_id !== offer?.id && (drawn.round?.offer_id || !drawn.options.length)) {
      draw(atRest(offer));
    }
  }

  /** While the person rests, the menu brightens only just before each chance to wake it. */
  function calmDown(round) {
    const dim = (level) => document.body.style.setProperty("--calm", level);
    calmId = round?.id;
    clearTimeout(calmTimer);
    dim(round?.lead_brightness ?? 1);
    calmTimer = setTimeout(dim, 1000 * (round?.lead_s ?? 0) - BRIGHTEN_MS, 1);
  }

  function update() {
    const round = latest.get("Round");
    const isLive = Boolean(round?.options.length);
    clearTimeout(restTimer);
    if (isLive) draw(round);
    else restTimer = setTimeout(rest, REST_MS);
    element.classList.toggle("resting", !isLive);
    if (round?.id !== calmId) calmDown(round);
    element.dataset.round = isLive ? round.id : "";
    drawn.options.forEach((option, index) => {
      option.classList.toggle("cued", isLive && round.cue === round.options[index].target);
    });
    showBars();
  }

  function showBars() {
    const evidence = latest.get("Evidence");
    const applies = evidence && evidence.round_id === drawn.round?.id && element.dataset.round;
    drawn.bars.forEach((set, index) => set(applies ? evidence.probabilities[index] : 0));
  }

  const setPatch = (level) => patch?.firstChild.style.setProperty("opacity", level);
  const lamps = {
    light(items) {
      drawn.options.forEach((option, index) =>
        option.classList.toggle("lit", items.includes(index)),
      );
      setPatch(items.length ? 1 : 0);
    },
    glow(levels) {
      drawn.glows.forEach((glow, index) => glow?.style.setProperty("opacity", levels[index]));
      setPatch(levels[0]);
    },
    go() {
      element.dataset.go = "";
      setPatch(1);
    },
    still() {
      lamps.light([]);
      for (const glow of drawn.glows) glow?.style.removeProperty("opacity");
      delete element.dataset.go;
    },
  };

  scope.on("Offer", (offer) => {
    offers.set(offer.id, offer);
    if (offers.size > 4) offers.delete(offers.keys().next().value);
    update();
  });
  scope.on("Round", update);
  scope.on("Evidence", showBars);
  onResize(scope, element, arrangeGroups);
  play(scope, scene, lamps);
  return element;
}
