// Under the menu, while the person follows cues: whose it is, how far along, and how long still.

import { h, meter, setText } from "../../core/dom.js";
import { say } from "../../core/words.js";
import { actions } from "./actions.js";
import { lasting, partOf } from "./words.js";

const RUNNING = ["practice", "check", "calibrating"];

function timeLeft({ step, parts, part }) {
  if (step === "practice" || !parts.length) return "";
  const kind = step === "check" ? "check" : parts[part].least_s > 0 ? "usual" : "extra";
  return say(`setup.left.${kind}`, lasting([parts[part]]));
}

export function progress(scope) {
  const label = h("span", { dir: "auto" });
  const [bar, setShare] = meter();
  const buttons = actions(scope, (step) => RUNNING.includes(step));
  const element = h(".progress", { hidden: true }, label, bar, buttons);
  Object.assign(bar, { role: "progressbar", ariaLabel: say("setup.progress") });
  scope.on("SetupStatus", (status) => {
    element.hidden = !RUNNING.includes(status.step);
    if (element.hidden) return;
    const doing = say(`setup.running.${status.step}`);
    // An experiment has no parts, and counts its trials in the note.
    const words = [
      doing,
      status.user,
      partOf(status),
      status.parts.length ? timeLeft(status) : status.note,
    ];
    setText(label, words.filter(Boolean).join(" · "));
    setShare(status.progress);
    bar.ariaValueNow = Math.round(100 * status.progress);
    bar.hidden = status.step === "practice";
  });
  return element;
}
