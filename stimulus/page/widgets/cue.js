// What a study asks of the participant. Its height never changes, so the menu stays where it is.

import { h, setText } from "../core/dom.js";
import { send } from "../core/link.js";
import { say } from "../core/words.js";

export function studyCue(scope) {
  const words = h("strong", { dir: "auto" });
  const scale = h(".scale");
  const count = h("small");
  const skip = h("button.quiet.skip", say("cue.skip"));
  const banner = h(".study-cue", { role: "status", hidden: true }, words, scale, count, skip);
  scope.on("StudyCue", ({ step, n_steps: steps, kind, words: text, answers, ends }) => {
    const reply = (answer) => () => send("CueReply", { step, answer });
    const [low, high] = ends.map((each) => h("span", { dir: "auto" }, each));
    const buttons = answers.map((each) => h("button", { onclick: reply(each) }, each));
    banner.hidden = !steps;
    banner.dataset.kind = kind;
    setText(words, text);
    setText(count, step ? `${step} / ${steps}` : "");
    scale.replaceChildren(...[low, ...buttons, high].filter(Boolean));
    skip.hidden = !kind;
    skip.onclick = reply("");
  });
  return banner;
}
