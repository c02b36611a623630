import { h, percent, setText } from "../../core/dom.js";
import { nameOf, say } from "../../core/words.js";
import { SIDES, counter, cross, heading } from "./shared.js";

const outcome = (hit) => (hit === true ? "good" : hit === false ? "bad" : "off");

function feedback(name) {
  const mark = h("b");
  const fill = h("i");
  const element = h(`.feedback.${name}`, h(".track", fill, mark), say(`training.${name}`));
  function set(bar) {
    element.className = `feedback ${name} ${outcome(bar?.hit)}`;
    fill.style.setProperty("--share", bar?.height ?? 0);
    setText(mark, bar ? (bar.hit ? "✓" : "✗") : "");
  }
  return [element, set];
}

export function practice(scope) {
  const [left, right] = SIDES.map((side) =>
    h(
      `.option.hand.${side}`,
      h("img", { src: `icons/${side}_hand.svg`, alt: "" }),
      h("h3", nameOf(side)),
      h(".arrow"),
    ),
  );
  const [half, setHalf] = feedback("half");
  const [whole, setWhole] = feedback("whole");
  const [hitRate, setHitRate] = counter("hit_rate");
  const title = h("h3");
  const note = h("span");
  const trials = h("ol.trials");

  scope.on("TrainingStatus", ({ cue }) => {
    left.classList.toggle("cued", cue === "left");
    right.classList.toggle("cued", cue === "right");
  });
  scope.on("Bars", (bars) => {
    const judged = bars.hits.some((hit) => hit !== null);
    setHalf(bars.half);
    setWhole(bars.whole);
    setHitRate(judged ? percent(bars.hit_rate) : "–");
    setText(title, `${say("training.trial")} ${bars.trial || 1}`);
    const count = `${bars.hits.length} / ${bars.n_trials}`;
    setText(note, bars.warming_up ? `${count} · ${say("training.warming_up")}` : count);
    const marks = Array.from({ length: bars.n_trials }, (_, index) =>
      h(index < bars.hits.length ? `li.${outcome(bars.hits[index])}` : "li"),
    );
    trials.replaceChildren(...marks);
  });
  const middle = h(".middle", h(".mark", cross()), h(".bars", half, whole), title);
  return [
    heading(scope, say("marked.task"), hitRate),
    h(".sides.practice", left, middle, right),
    h(".progress", note, trials),
  ];
}
