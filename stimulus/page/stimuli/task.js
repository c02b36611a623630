// A board on either side, and a cross that lights while the person is to do a mental task.

import { h } from "../core/dom.js";
import { nameOf } from "../core/words.js";
import { group } from "../widgets/cells.js";
import { named } from "./layouts.js";

function boards(round, contents) {
  const options = contents.map((cells, index) => {
    const { target } = round.options[index];
    const hand = ["left", "right"].includes(target) ? `icons/${target}_hand.svg` : "";
    const shown = round.offer_id ? cells : named(nameOf(target), hand);
    return h(".option", round.offer_id ? h("h3", nameOf(target)) : null, group(shown));
  });
  return { options, columns: options.length, extra: h(".cross", { "aria-hidden": "true" }) };
}

function run(round, stage) {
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

export const task = { layout: boards, run, steady: true, showsEvidence: true };
