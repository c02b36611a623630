// The electrodes' quality, and what the profile has by way of calibrations.

import { h, percent } from "../../core/dom.js";
import { say, wordsOf } from "../../core/words.js";
import { head } from "../head.js";
import { traces } from "../traces.js";
import { actions } from "./actions.js";
import { act, button, heading, notice, onChange } from "./parts.js";

function earlierEntry({ id, paradigm, made, accuracy, failed }) {
  const when = new Date(made).toLocaleString(document.documentElement.lang.replace("_", "-"), {
    dateStyle: "medium",
    timeStyle: "short",
  });
  const how = failed
    ? say("setup.earlier.failed")
    : `${percent(accuracy)} ${say("setup.expected_right")}`;
  const label = say("setup.earlier.restore");
  return h(
    "li.row",
    h("span", `${wordsOf(paradigm).title}, ${when} `, h("small", how)),
    button("button", label, () => act("restore", { value: id }), {
      "aria-label": `${label}: ${when}`,
    }),
  );
}

function earlierModels(scope) {
  const list = h("ul.list");
  const summary = h("summary", say("setup.earlier.title"));
  const element = h("details.earlier", summary, h("p.soft", say("setup.earlier.advice")), list);
  onChange(
    scope,
    (status) => status.earlier,
    ({ earlier }) => {
      if (list.contains(document.activeElement)) summary.focus();
      element.hidden = !earlier.length;
      list.replaceChildren(...earlier.map(earlierEntry));
    },
  );
  return element;
}

/** What comes next and why, where that is among `shown`. */
function nextStep(scope, shown) {
  const element = h("p");
  onChange(
    scope,
    (status) => [status.actions, status.failed],
    ({ actions: offered, failed }) => {
      const next = failed.length ? "failed" : offered[0];
      element.hidden = !shown.includes(next);
      element.className = failed.length ? "warn" : "soft";
      element.textContent = element.hidden ? "" : say(`setup.next.${next}`);
    },
  );
  return element;
}

export const electrodesScreen = (scope, showProfiles) => [
  heading(scope, say("setup.electrodes"), showProfiles),
  h("p.soft", say("setup.electrodes_advice")),
  notice(scope),
  nextStep(scope, ["failed"]),
  h(".signal", head(scope), traces(scope)),
  nextStep(scope, ["check", "calibrate"]),
  actions(scope),
  earlierModels(scope),
];
