// What stands in the way, and its fix.

import { latest } from "../core/bus.js";
import { h, setText } from "../core/dom.js";
import { kept, send } from "../core/link.js";
import { say } from "../core/words.js";
import { hasConsent, isStimulus } from "../timing/fitness.js";
import { askForConsent } from "./warning.js";
import { boardProblem } from "./setup/words.js";

export const refusal = () =>
  h(
    ".card.refusal",
    h("img", { src: "icons/robot.svg", alt: "" }),
    h("h1", say("notice.bad_address")),
    h("p", say("notice.bad_address_fix")),
  );

/** Above the menu and not over it, since it may stand for days. */
export function lowStorage(scope) {
  const banner = h(
    ".lost.low-storage",
    { role: "status", hidden: true },
    say("notice.storage_low"),
  );
  scope.on("StorageStatus", ({ low }) => (banner.hidden = !low));
  return banner;
}

export function notRecording(scope) {
  const banner = h(".lost", { role: "status", hidden: true });
  scope.on("RecorderStatus", ({ problem }) => {
    banner.hidden = !problem;
    setText(banner, problem && `${say("notice.not_recording")} ${problem}`);
  });
  return banner;
}

function obstacle(scene) {
  if (!latest.get("Link")?.open) return [];
  const display = kept.DisplayStatus.get("screen");
  if (scene.devices.length && display && !isStimulus()) {
    return [say("notice.watching"), say("notice.take_over"), () => send("TakeOver")];
  }
  if (!hasConsent()) return [say("notice.lights_off"), say("bar.lights_on"), askForConsent];
  const signal = latest.get("SignalStatus");
  if (scene.needs_eeg && signal && !signal.alive)
    return [boardProblem(signal) || say("notice.no_eeg")];
  // An LED board's trouble matters only if rounds use it, and they stop while it is in trouble.
  const device = latest.get("InputStatus")?.problem === "display" && kept.DisplayStatus.get("leds");
  const unready = [display, device].find((each) => each && !each.ready);
  return [unready?.problem];
}

/** `onChange` hears of each new text. */
export function notice(scope, scene, onChange) {
  const text = h("span");
  const button = h("button");
  const element = h(".notice", { role: "status", hidden: true }, text, button);
  const causes = ["Link", "Role", "Permission", "DisplayStatus", "SignalStatus", "InputStatus"];
  scope.on(causes, () => {
    const [words, action, onClick] = obstacle(scene);
    if ((words ?? "") === text.textContent) return;
    element.hidden = !words;
    button.hidden = !action;
    button.onclick = onClick;
    setText(text, words ?? "");
    setText(button, action ?? "");
    onChange();
  });
  return element;
}
