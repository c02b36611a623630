// Imagery training. The stack runs the trials and the games; this only draws them.

import { Scope, latest } from "../core/bus.js";
import { h, setText } from "../core/dom.js";
import { send } from "../core/link.js";
import { say } from "../core/words.js";
import { hitsByDay } from "./training/days.js";
import { paddle } from "./training/paddle.js";
import { practice } from "./training/practice.js";
import { practiceResult, resultCard } from "./training/result.js";
import { speller } from "./training/speller.js";

const IN_SIGHT_MS = 400;
const ACTIVITIES = { practice, paddle, speller };
const DEAD = ["flat", "railed", "missing"];

// The bar offers this view only while training runs, and then none that needs a robot.
new Scope().on("TrainingStatus", () => document.body.classList.add("in-training"));

function card(status, days) {
  const { activity, stage } = status;
  const lines = {
    intro: () => [h("h1", say(`training.${activity}`)), h("p", say(`training.${activity}_intro`))],
    fitting: () => [h("h1", say("training.fitting")), h("p.soft", say("training.rest"))],
    verdict: () => [h("h1", say("training.practice_over")), practiceResult(status)],
  }[stage];
  const beside = activity === "practice" && stage !== "fitting" && days;
  return lines && h(".card", { role: "status" }, h(".summary", { tabindex: 0 }, lines()), beside);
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
  const [days, renewDays] = hitsByDay(scene);

  scope.on(["TrainingStatus", "Link"], () => {
    const status = latest.get("TrainingStatus");
    if (!status) return;
    const connected = latest.get("Link").open;
    const over = status.stage === "done" || !connected;
    element.toggleAttribute("data-go", status.imagining && !over);
    const key = `${status.activity} ${status.stage} ${connected}`;
    if (key === drawn) return;
    drawn = key;
    shown.close();
    shown = new Scope();
    if (connected && status.stage !== "running") renewDays();
    const parts = over
      ? resultCard(status, connected, status.activity === "practice" && days)
      : (card(status, days) ?? ACTIVITIES[status.activity](shown, status));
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

export const training = { build };
