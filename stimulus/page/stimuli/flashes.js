// Cells that flash in the order of a plan.

import { kept } from "../core/link.js";
import { frames } from "../timing/frames.js";
import { grid } from "./layouts.js";

/** The plan that has the last word on a slot. */
function planFor(round, index) {
  return kept.FlashPlan.findLast((plan) => plan.round_id === round.id && plan.first_slot <= index);
}

function run(round, stage) {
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

export const flashes = { layout: grid, run };
