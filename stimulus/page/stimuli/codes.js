// Cells that all flicker at once, each with its own code.

import { h } from "../core/dom.js";
import { frames } from "../timing/frames.js";
import { grid } from "./layouts.js";

const REPORT_MS = 45;
const NEARLY_WHOLE = 0.02;

function tiles(round, contents) {
  const laidOut = grid(round, contents);
  for (const option of laidOut.options) option.prepend(h(".glow"));
  return laidOut;
}

const rateOf = (round) => round.codes[0]?.rate_hz ?? 1;

/** At 59.94 or 120 Hz every bit gets the same number of frames. At 144 Hz it gets two or three. */
function framesPerBit(round) {
  const exact = 1000 / (frames.periodMs * rateOf(round));
  return Math.abs(exact / Math.round(exact) - 1) < NEARLY_WHOLE ? Math.round(exact) : exact;
}

/** Dropped frames are counted too, so that the codes keep their place in time. */
function run(round, stage) {
  let perBit = 1;
  let nFrames = 0;
  let previousMs = null;
  let step = -1;
  let isNew = false;
  let onsetMs = null;
  let reportedMs = -Infinity;
  let shown = { steps: [], after_s: [] };
  return {
    isBusy: () => false,
    draw(timeMs) {
      const first = previousMs === null;
      if (first) perBit = framesPerBit(round);
      else nFrames += Math.max(1, Math.round((timeMs - previousMs) / frames.periodMs));
      previousMs = timeMs;
      const due = first ? 0 : Math.floor((nFrames + 0.5) / perBit);
      if (due > step) {
        [step, isNew] = [due, true];
        stage.glow(round.codes.map(({ bits }) => +bits[step % bits.length]));
      }
      return first;
    },
    appeared(timeMs, isLast) {
      if (isNew) {
        onsetMs ??= timeMs;
        shown.steps.push(step);
        shown.after_s.push(Math.round(100 * (timeMs - onsetMs)) / 100_000);
        isNew = false;
      }
      if (!shown.steps.length || (!isLast && timeMs - reportedMs < REPORT_MS)) return null;
      const report = shown;
      [shown, reportedMs] = [{ steps: [], after_s: [] }, timeMs];
      return report;
    },
  };
}

// A bit needs a frame of its own. This is the sine that needs as many, less a little.
const frequenciesOf = (round) => [rateOf(round) / 2.3];

export const codes = { layout: tiles, run, steady: true, frequenciesOf };
