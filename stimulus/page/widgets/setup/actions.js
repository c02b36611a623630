// The buttons that lead from step to step, and the questions that some of them ask first.

import { latest } from "../../core/bus.js";
import { h } from "../../core/dom.js";
import { say } from "../../core/words.js";
import { act, ask, button, onChange } from "./parts.js";

const UNDER_WAY = ["executing", "checking_in"];
const NEED_GOOD_ELECTRODES = ["calibrate", "check", "begin"];
const NEVER_USUAL = ["board", "recalibrate", "brief"];

/** The poor electrodes that the carer has chosen to go on with. */
let accepted = [];

const poorElectrodes = () =>
  (latest.get("SignalStatus")?.channels ?? [])
    .filter(({ state }) => state !== "good")
    .map(({ name }) => name);

/** The wording of an action's button; undefined for one that has none. */
function labelOf(name, { step, actions: offered, failed, checking }) {
  const isVerdict = step === "verdict";
  const hasModel = isVerdict || offered.includes("check") || offered.includes("use");
  const use = offered[0] === "use" ? "use" : isVerdict ? "use_earlier" : "skip_check";
  return {
    cancel: isVerdict || step === "use" ? "electrodes" : "cancel",
    calibrate: hasModel ? "calibrate_again" : "calibrate",
    check: failed.length ? "check_again" : "check",
    use,
    begin: checking ? "carry_on" : "begin",
    practise: offered[0] === "practise" ? "practise" : "practise_again",
    brief: step === "practice" ? "end_practice" : undefined,
    board: "board",
    recalibrate: "recalibrate",
  }[name];
}

/** After a failure, poor electrodes come first: calibrating on them would fail too. */
function inOrder(status) {
  const names = status.actions.filter((name) => labelOf(name, status));
  const toElectrodes = status.step === "verdict" && names[0] !== "use" && poorElectrodes().length;
  return toElectrodes ? ["cancel", ...names.filter((name) => name !== "cancel")] : names;
}

function aboutErrand(name, proceed) {
  if (!UNDER_WAY.includes(latest.get("DialogueStatus")?.state)) return null;
  const answers = [[say("setup.errand.wait")], [say(`setup.errand.${name}`), proceed]];
  return [say("setup.errand.title"), [say("setup.errand.warning")], answers];
}

function aboutElectrodes(name, step, proceed) {
  const signal = latest.get("SignalStatus");
  const poor = poorElectrodes();
  const startsFromNothing = step === "electrodes" && latest.get("SetupStatus").actions[0] === "use";
  const matters = NEED_GOOD_ELECTRODES.includes(name) || (name === "use" && startsFromNothing);
  if (!signal || !matters) return null;
  const isKnown = name === "begin" && poor.every((each) => accepted.includes(each));
  if (signal.alive && (!poor.length || isKnown)) return null;
  const counts = { count: poor.length, all: signal.channels.length, names: poor.join(", ") };
  const title = signal.alive ? say("setup.poor.title", counts) : say("setup.poor.no_eeg");
  const anyway = () => {
    accepted = poor;
    proceed();
  };
  const answers = [
    [say("setup.poor.fix"), () => step === "electrodes" || act("cancel")],
    [say("setup.poor.anyway"), anyway],
  ];
  return [title, [say("setup.poor.warning")], answers];
}

/** The buttons of the steps that `applies` accepts. The first is the usual way on. */
export function actions(scope, applies = () => true) {
  const row = h(".actions");
  const element = h(".ways-on", row);
  let closeQuestion = null;

  function press(name) {
    const { step, actions: offered } = latest.get("SetupStatus");
    const briefs = ["calibrate", "recalibrate"].includes(name) && offered.includes("brief");
    const proceed = () => act(briefs ? "brief" : name);
    if (name !== "begin" && step !== "briefing") accepted = [];
    const question =
      step === "use" ? aboutErrand(name, proceed) : aboutElectrodes(name, step, proceed);
    if (question) closeQuestion = ask(row, ...question);
    else proceed();
  }

  onChange(
    scope,
    ({ step, actions: offered, failed }) => [step, offered, failed],
    (status) => {
      closeQuestion?.();
      const buttons = (applies(status.step) ? inOrder(status) : []).map((name, index) => {
        const leads = name === "cancel" ? status.step === "verdict" : !NEVER_USUAL.includes(name);
        const label = say(`setup.action.${labelOf(name, status)}`);
        const selector = leads && index === 0 ? "button.primary" : "button";
        return button(selector, label, () => press(name), { "data-action": name });
      });
      row.replaceChildren(...buttons);
      element.hidden = !buttons.length;
    },
  );
  return element;
}
