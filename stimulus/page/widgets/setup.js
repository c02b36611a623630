// The guided set-up. The stack decides each step and which actions apply; this only draws them.
// Each screen is a module of setup/.

import { Scope, latest } from "../core/bus.js";
import { h } from "../core/dom.js";
import { say } from "../core/words.js";
import { actions } from "./setup/actions.js";
import { boardScreen } from "./setup/board.js";
import { briefingScreen } from "./setup/briefing.js";
import { electrodesScreen } from "./setup/electrodes.js";
import { heading } from "./setup/parts.js";
import { profilesScreen } from "./setup/profiles.js";
import { verdictScreen } from "./setup/verdict.js";

export { actions };
export { progress } from "./setup/progress.js";

const MILESTONES = {
  profile: ["profile"],
  board: ["board"],
  electrodes: ["electrodes"],
  calibration: ["briefing", "fitting"],
  verdict: ["verdict"],
};
const SCREENS = {
  profile: profilesScreen,
  board: boardScreen,
  electrodes: electrodesScreen,
  briefing: briefingScreen,
  fitting: (scope) => [
    heading(scope, say("setup.fitting")),
    h("p", say("setup.fitting_advice")),
    actions(scope),
  ],
  verdict: verdictScreen,
};

function milestones(screen) {
  const steps = Object.entries(MILESTONES).map(([name, covers]) =>
    h(
      "li",
      { "aria-current": covers.includes(screen) && "step" },
      h("span", say(`setup.step.${name}`)),
    ),
  );
  return h("ol.steps", { "aria-label": say("setup.steps") }, steps);
}

export function setup(scope) {
  const element = h(".setup", { hidden: true });
  let shown = new Scope();
  let drawn = "";
  let choosing = false;

  /** Opens or closes the list of profiles, which is no step of the stack's. */
  function showProfiles(wanted) {
    choosing = wanted;
    draw(latest.get("SetupStatus"));
  }

  function draw(status) {
    choosing &&= status.actions.includes("user");
    const asksWho = choosing || (status.anonymous && status.actions.includes("user"));
    const screen = asksWho ? "profile" : status.step;
    // A page that stays open can meet the same step of another paradigm.
    const stimulus = screen === "briefing" && status.parts[status.part].stimulus;
    const wanted = `${screen} ${status.part} ${stimulus}`;
    if (wanted === drawn) return;
    drawn = wanted;
    shown.close();
    shown = new Scope();
    element.hidden = !(screen in SCREENS);
    if (element.hidden) return element.replaceChildren();
    const card = h(".card", { "data-screen": screen }, SCREENS[screen](shown, showProfiles));
    element.replaceChildren(milestones(screen), card);
    // The button that had the focus has gone. The seizure warning keeps it, if that is open.
    if (!document.querySelector("dialog[open]")) card.querySelector("h1").focus();
    element.scrollIntoView();
  }

  scope.onClose(() => shown.close());
  scope.on("SetupStatus", draw);
  return element;
}
