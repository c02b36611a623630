// One round's stimulation, frame by frame. `draw(timeMs)` says what this frame starts: the items
// that light, true for the start of a steady stimulation, or nothing.

import { kept } from "../core/link.js";
import { frames } from "./frames.js";

const GAMMA = 2.2;

export const frequenciesOf = (round) => round.options.map((option) => parseFloat(option.target));

/** The plan that has the last word on a slot. */
function planFor(round, index) {
  return kept.FlashPlan.findLast((plan) => plan.round_id === round.id && plan.first_slot <= index);
}

function flashes(round, stage) {
  let index = 0;
  let darkAtMs = null;
  let nextAtMs = -Infinity;
  return {
    isBusy: () => darkAtMs !== null,
    draw(timeMs, mayStart) {
      if (darkAtMs !== null) {
        if (timeMs < darkAtMs) return null;
        darkAtMs = null;
        stage.light([]);
        return null;
      }
      const plan = mayStart && timeMs >= nextAtMs ? planFor(round, index) : null;
      const slot = plan?.slots[index - plan.first_slot];
      if (!slot) return null;
      index += 1;
      // Each slot is timed from the one before, so a late frame never squeezes the next flash.
      const whole = (seconds) => Math.round((1000 * seconds) / frames.periodMs);
      const period = Math.max(2, whole(plan.period_s));
      const lit = Math.max(1, Math.min(period - 1, whole(plan.lit_s)));
      nextAtMs = timeMs + (period - 0.5) * frames.periodMs;
      if (!slot.items.length) return null;
      darkAtMs = timeMs + (lit - 0.5) * frames.periodMs;
      stage.light(slot.items);
      return slot.items;
    },
  };
}

/** A sine sampled at each frame's own time gives any frequency at any refresh rate, and keeps
 * its phase through dropped frames. */
function flicker(round, stage) {
  const frequencies = frequenciesOf(round);
  let startMs = null;
  return {
    isBusy: () => false,
    draw(timeMs) {
      const first = startMs === null;
      startMs ??= timeMs;
      const turn = (2 * Math.PI * (timeMs - startMs)) / 1000;
      stage.glow(frequencies.map((hz) => ((1 + Math.sin(turn * hz)) / 2) ** (1 / GAMMA)));
      return first;
    },
  };
}

function imagery(round, stage) {
  let begun = false;
  return {
    isBusy: () => false,
    draw() {
      if (begun) return false;
      stage.go();
      return (begun = true);
    },
  };
}

export const RUNS = { p300: flashes, ssvep: flicker, imagery };
