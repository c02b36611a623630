// The robot's battery, and an operator's take-over.

import { h, setText } from "../core/dom.js";
import { say } from "../core/words.js";

const BATTERY_SILENCE_MS = 60_000;

export function battery(scope) {
  const element = h("span.battery", { hidden: true });
  let timer = 0;
  scope.on("Battery", ({ share, charging }) => {
    element.hidden = false;
    const state = charging ? `, ${say("bar.charging")}` : "";
    setText(element, `${say("bar.battery")} ${Math.round(100 * share)} %${state}`);
    clearTimeout(timer);
    timer = setTimeout(() => (element.hidden = true), BATTERY_SILENCE_MS);
  });
  return element;
}

export function takenOver(scope) {
  const banner = h(".lost.taken-over", { role: "status", hidden: true });
  scope.on("TakeOverStatus", ({ left_s: leftS }) => {
    banner.hidden = !(leftS > 0);
    setText(
      banner,
      `${say("notice.taken_over")} ${Math.ceil(leftS / 60)} ${say("time.minutes_left")}`,
    );
  });
  return banner;
}
