// The view of each kind of stimulus, by `Round.stimulus`.
//
// layout(round, contents, isLegend) gives the options' elements and their columns.
// run(round, stage) plays one round. Its `draw(timeMs, mayStart)` says what this frame starts: the
//   items that light, true for the start of a steady stimulation, or nothing. Its
//   `appeared(timeMs, isLast)`, if it is there, hears when each drawing reached the screen, and
//   gives the `Frames` to report, if any.
// steady: it reports no flashes, so a page that mirrors it plays it from the onset.
// frequenciesOf(round), if it is there, gives the frequencies that the screen must be able to show.
// showsEvidence: the person sees each option's probability.

export { codes } from "./codes.js";
export { flashes } from "./flashes.js";
export { flicker } from "./flicker.js";
export { serial } from "./serial.js";
export { task } from "./task.js";
