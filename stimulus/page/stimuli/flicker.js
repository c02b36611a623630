// Lights that each flicker at the frequency their target names.

import { lights } from "./layouts.js";

const GAMMA = 2.2;

const frequenciesOf = (round) => round.options.map((option) => parseFloat(option.target));

/** A sine sampled at each frame's own time gives any frequency at any refresh rate, and keeps
 * its phase through dropped frames. */
function run(round, stage) {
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

export const flicker = { layout: lights, run, steady: true, frequenciesOf };
