// The guided set-up. The stack decides each step and which actions apply; this only draws them.

import { Scope } from "../core/bus.js";
import { h, meter, percent, setText } from "../core/dom.js";
import { send, withToken } from "../core/link.js";
import { say, wordsOf } from "../core/words.js";
import { boardForm, profileField } from "./board.js";
import { head } from "./head.js";
import { traces } from "./traces.js";

const MILESTONES = {
  board: ["board"],
  electrodes: ["electrodes"],
  calibration: ["fitting"],
  verdict: ["verdict"],
  use: [],
};
const RUNNING = ["check", "calibrating"];

function actionLabel(name, { step, actions: offered }) {
  if (name === "cancel")
    return step === "use" || step === "verdict"
      ? say("setup.action.electrodes")
      : say("setup.action.cancel");
  if (name === "calibrate")
    return step === "verdict" || offered.includes("use")
      ? say("setup.action.calibrate_again")
      : say("setup.action.calibrate");
  if (name === "use")
    return step === "verdict" ? say("setup.action.use") : say("setup.action.skip_check");
  return ["board", "check", "recalibrate"].includes(name) && say(`setup.action.${name}`);
}

/** The buttons of the steps that `applies` accepts. The first is the usual way on. */
export function actions(scope, applies = () => true) {
  const element = h(".actions");
  let drawn = "";
  scope.on("SetupStatus", (status) => {
    const names = applies(status.step)
      ? status.actions.filter((name) => actionLabel(name, status))
      : [];
    if (drawn === `${status.step} ${names}`) return;
    drawn = `${status.step} ${names}`;
    const buttons = names.map((name, index) => {
      const isUsual = index === 0 && ["check", "calibrate", "use"].includes(name);
      const onclick = () => send("SetupAction", { name });
      return h(
        isUsual ? "button.primary" : "button",
        { onclick, "data-action": name },
        actionLabel(name, status),
      );
    });
    element.replaceChildren(...buttons);
    element.hidden = !buttons.length;
  });
  return element;
}

/** Under the menu, while the person follows cues. */
export function progress(scope) {
  const label = h("span");
  const [bar, setShare] = meter();
  const element = h(
    ".progress",
    { hidden: true },
    label,
    bar,
    actions(scope, (step) => RUNNING.includes(step)),
  );
  scope.on("SetupStatus", ({ step, progress: share, note }) => {
    element.hidden = !RUNNING.includes(step);
    const title = RUNNING.includes(step) && say(`setup.running.${step}`);
    setText(label, [title, percent(share), note].filter(Boolean).join(" · "));
    setShare(share);
  });
  return element;
}

function verdict({ paradigm, quality, report }, ofCheck) {
  const figure = (value, name) => h("div", h("b", value), name);
  const figures = [
    quality.accuracy !== null &&
      figure(percent(quality.accuracy), ofCheck ? say("setup.right") : say("setup.expected_right")),
    quality.usable &&
      quality.seconds !== null &&
      figure(`${quality.seconds.toFixed(1)} s`, say("setup.per_selection")),
    figure(quality.n_trials, say("setup.trials")),
  ];
  return h(
    quality.usable ? ".verdict.good" : ".verdict.bad",
    h("h2", say(quality.usable ? "setup.usable" : "setup.not_usable", wordsOf(paradigm))),
    h(".figures", figures),
    quality.cause && h("p", quality.cause),
    report &&
      h(
        "p",
        h("a", { href: withToken(report), target: "_blank", rel: "noopener" }, say("setup.report")),
      ),
  );
}

function verdicts(scope) {
  const element = h(".result");
  scope.on("Verdicts", (all) =>
    element.replaceChildren(...all.verdicts.map((each) => verdict(each, all.of_check))),
  );
  return element;
}

const CARDS = {
  board: (scope) => [
    h("h1", say("setup.board")),
    h("p.soft", say("setup.board_advice")),
    profileField(scope),
    boardForm(scope),
  ],
  electrodes: (scope) => [
    h(
      ".title",
      h("div", h("h1", say("setup.electrodes")), h("p.soft", say("setup.electrodes_advice"))),
      profileField(scope),
    ),
    h(".signal", head(scope), traces(scope)),
  ],
  fitting: () => [h("h1", say("setup.fitting")), h("p.soft", say("setup.fitting_advice"))],
  verdict: (scope) => [h("h1", say("setup.verdict")), verdicts(scope)],
};

export function setup(scope) {
  const element = h(".setup", { hidden: true });
  const note = h("p.warn", { role: "status" });
  let shown = new Scope();
  let drawn = "";
  scope.onClose(() => shown.close());
  scope.on("SetupStatus", ({ step, note: text }) => {
    setText(note, text);
    note.hidden = !text;
    if (step === drawn) return;
    drawn = step;
    shown.close();
    shown = new Scope();
    element.hidden = !(step in CARDS);
    if (element.hidden) return element.replaceChildren();
    const steps = Object.entries(MILESTONES).map(([name, covers]) =>
      h("li", { "aria-current": covers.includes(step) && "step" }, say(`setup.step.${name}`)),
    );
    const card = h(
      step === "electrodes" ? ".card.wide" : ".card",
      CARDS[step](shown),
      note,
      actions(shown),
    );
    element.replaceChildren(h("ol.steps", steps), card);
  });
  return element;
}
