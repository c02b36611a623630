// Rapid serial visual presentation: the cells appear one after another in the centre.

import { flashes } from "./flashes.js";
import { grid } from "./layouts.js";

/** The whole menu shows until the first cell appears, so that the person knows what to wait for. */
const centre = (round, contents) => grid(round, contents);

function run(round, stage) {
  const light = (items) => {
    stage.go();
    stage.light(items);
  };
  return flashes.run(round, { ...stage, light });
}

export const serial = { layout: centre, run };
