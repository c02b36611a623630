// Imagery training. The stack runs the trials and the games; this only draws them.

import { Scope, latest } from "../core/bus.js";
import { h, percent, setText } from "../core/dom.js";
import { send } from "../core/link.js";
import { say } from "../core/words.js";
import { hitsByDay } from "./training/days.js";
import { paddle } from "./training/paddle.js";
import { practice } from "./training/practice.js";
import { speller } from "./training/speller.js";

const IN_SIGHT_MS = 400;
const ACTIVITIES = { practice, paddle, speller };
const DEAD = ["flat", "railed", "missing"];

// The bar offers this view only while training runs, and then none that needs a robot.
new Scope().on("TrainingStatus", () => document.body.classList.add("in-training"));

function verdict({ usable, accuracy, n_trials: trials, cause }) {
  const figure = (value, name) => h("div", h("b", value), say(`training.${name}`));
  return h(
    usable ? ".verdict.good" : ".verdict.bad",
    h("h2", say(usable ? "training.usable" : "training.not_usable")),
    h(
      ".figures",
      accuracy !== null && figure(percent(accuracy), "right"),
      figure(trials, "trials"),
    ),
    cause && h("p", cause),
  );
}

function card({ activity, stage, quality }, scene) {
  const lines = {
    intro: () => [
      h("h1", say(`training.${activity}`)),
      h("p", say(`training.${activity}_intro`)),
      hitsByDay(scene),
    ],
    fitting: () => [h("h1", say("training.fitting")), h("p.soft", say("training.rest"))],
    verdict: () => [h("h1", say("training.practice_over")), verdict(quality), hitsByDay(scene)],
  }[stage];
  return lines && h(".card", { role: "status" }, lines());
}

function obstacle() {
  const signal = latest.get("SignalStatus");
  if (!latest.get("Link")?.open || !signal) return "";
  if (!signal.alive) return signal.problem || say("training.no_eeg");
  const dead = signal.channels.filter(({ state }) => DEAD.includes(state)).map(({ name }) => name);
  if (dead.length) return `${say("training.dead")} ${dead.join(", ")}`;
  return signal.problem || latest.get("RecorderStatus")?.problem || "";
}

function build(scope, scene) {
  const content = h(
    ".activity",
    h(".card", h("p", say("training.start_with"), " ", h("code", "bci-robot train"))),
  );
  const problem = h("span");
  const notice = h(".notice", { role: "status", hidden: true }, problem);
  const element = h(".in-use.training", content, notice);
  let shown = new Scope();
  let drawn = "";

  scope.on("TrainingStatus", (status) => {
    element.toggleAttribute("data-go", status.imagining);
    element.dataset.stage = status.stage;
    const key = `${status.activity} ${status.stage === "done" ? "running" : status.stage}`;
    if (key === drawn) return;
    drawn = key;
    shown.close();
    shown = new Scope();
    const parts = card(status, scene) ?? ACTIVITIES[status.activity](shown, status);
    content.replaceChildren(...[parts].flat());
  });
  scope.on(["Link", "SignalStatus", "RecorderStatus"], () => {
    setText(problem, obstacle());
    notice.hidden = !problem.textContent;
  });
  const timer = setInterval(() => document.hidden || send("TrainingInSight"), IN_SIGHT_MS);
  scope.onClose(() => {
    clearInterval(timer);
    shown.close();
  });
  return element;
}

export const training = { title: "Training", build };
