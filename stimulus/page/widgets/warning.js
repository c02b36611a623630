// The seizure warning. Nothing flashes until it is acknowledged.

import { emit, latest } from "../core/bus.js";
import { h } from "../core/dom.js";
import { say } from "../core/words.js";
import { giveConsent, hasConsent } from "../timing/fitness.js";

const SETTLE_MS = 400;
const STEPS_WITHOUT_LIGHT = ["board", "fitting", "verdict"];

export const askForConsent = () => emit({ type: "AskForConsent" });

export function warning(scope) {
  const accept = h("button.primary", say("warning.accept"));
  const decline = h("button", { autofocus: true }, say("warning.decline"));
  // Not modal: the stop button stays in reach. Only the text scrolls, so it opens at its start.
  const dialog = h(
    "dialog.warning",
    { "aria-labelledby": "warning-title" },
    h(
      ".text",
      { tabindex: 0 },
      h(
        "h2",
        { id: "warning-title" },
        h("img", { src: "icons/warning.svg", alt: "" }),
        say("warning.title"),
      ),
      h("p", say("warning.risk")),
      h("p", say("warning.advice")),
      h("p", say("warning.codes")),
      h("p", h("kbd", "Esc"), " ", say("warning.key")),
    ),
    h(".actions", accept, decline),
  );
  let asked = false;
  let timer = 0;

  function open() {
    asked = true;
    if (dialog.open) return;
    dialog.show();
    dialog.firstChild.scrollTop = 0;
  }

  // It comes up by itself once, when the server has had time to say what holds already.
  function review() {
    clearTimeout(timer);
    if (hasConsent()) {
      asked = true;
      return dialog.close();
    }
    const { step, anonymous } = latest.get("SetupStatus") ?? {};
    const needsLight = !anonymous && !STEPS_WITHOUT_LIGHT.includes(step);
    if (!asked && needsLight && latest.get("View")?.stage && latest.get("Link")?.open) {
      timer = setTimeout(open, SETTLE_MS);
    }
  }

  accept.onclick = () => {
    dialog.close();
    giveConsent(true);
  };
  decline.onclick = () => dialog.close();
  addEventListener("keydown", (event) => event.key === "Escape" && dialog.close());
  scope.onNew("AskForConsent", open);
  scope.on(["Permission", "View", "Link"], review);
  let reviewed = "";
  scope.on("SetupStatus", ({ step, anonymous }) => {
    if (reviewed !== `${step} ${anonymous}`) review();
    reviewed = `${step} ${anonymous}`;
  });
  return dialog;
}
