// With no calibration, how far the decoder has come with showing that it reads the person.

import { h, percent, setText } from "../core/dom.js";
import { say } from "../core/words.js";

/** Above the menu. It keeps one height, so that no cell moves while the person counts. */
export function learning(scope) {
  const bar = h("progress", { max: 1, "aria-label": say("learning.progress") });
  const share = h("span.share");
  const words = h("span", { role: "status" }, say("learning.robot_stays"));
  const banner = h(".lost.learning", { hidden: true }, words, bar, share);
  scope.on("LearningStatus", ({ proven, progress }) => {
    banner.hidden = proven;
    bar.value = progress;
    setText(share, percent(progress));
  });
  return banner;
}
