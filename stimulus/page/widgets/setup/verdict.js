// How a calibration or a check came out, and what to do about it.

import { h, percent } from "../../core/dom.js";
import { withToken } from "../../core/link.js";
import { say, wordsOf } from "../../core/words.js";
import { actions } from "./actions.js";
import { heading, notice, onChange, technical } from "./parts.js";

function advice({ usable, accuracy, n_trials: count }, causes, ofCheck) {
  if (ofCheck) {
    const right = Math.round(accuracy * count);
    return usable ? [] : [h("p", say("setup.check_failed", { right, count }))];
  }
  // A lab's own decoder may give any cause, in words of its own.
  const known = causes
    .filter(({ key }) => key)
    .map((each) => h("p", say(`setup.cause.${each.key}`, each)));
  const others = causes
    .filter(({ key }) => !key)
    .map(({ detail }) => detail)
    .join("; ");
  if (!others) return known;
  if (document.documentElement.lang.startsWith("en")) return [...known, h("p", others)];
  return [
    ...known,
    !usable && !known.length && h("p", say("setup.cause.other")),
    technical(others),
  ];
}

function verdict({ paradigm, quality, report }, causes, ofCheck) {
  const figure = (value, name) => h("div", h("b", value), name);
  const { usable, accuracy, seconds } = quality;
  const figures = [
    accuracy !== null &&
      figure(percent(accuracy), ofCheck ? say("setup.right") : say("setup.expected_right")),
    usable && seconds !== null && figure(`${seconds.toFixed(1)} s`, say("setup.per_selection")),
    figure(quality.n_trials, say("setup.trials")),
  ];
  const { title } = wordsOf(paradigm);
  const link = { href: withToken(report), target: "_blank", rel: "noopener" };
  return h(
    usable ? ".verdict.good" : ".verdict.bad",
    h("h2", usable ? say("setup.usable", { title }) : say("setup.not_usable", { title })),
    h(".figures", figures),
    advice(quality, causes, ofCheck),
    report && h("p", h("a", link, say("setup.report"))),
  );
}

export function verdictScreen(scope) {
  const results = h(".result");
  const outcome = h("p.soft");
  scope.on("Verdicts", ({ verdicts, causes, of_check: ofCheck }) =>
    results.replaceChildren(...verdicts.map((each, at) => verdict(each, causes[at], ofCheck))),
  );
  onChange(
    scope,
    (status) => status.actions,
    ({ actions: offered }) => {
      const use = offered.indexOf("use");
      outcome.textContent = say(`setup.outcome.${use < 0 ? "held" : use ? "earlier" : "ready"}`);
    },
  );
  return [heading(scope, say("setup.verdict")), results, notice(scope), outcome, actions(scope)];
}
