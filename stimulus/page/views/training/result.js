// What came of a training. It stays until somebody answers, and after the program has ended.

import { latest } from "../../core/bus.js";
import { h, percent } from "../../core/dom.js";
import { send } from "../../core/link.js";
import { say } from "../../core/words.js";

const figure = (value, name) => h("div", h("b", `${value}`), say(`training.${name}`));

/** The hits, and beside them what the decoder fitted afterwards is expected to get right. */
export function practiceResult({ quality }) {
  const judged = (latest.get("Bars")?.hits ?? []).filter((hit) => hit !== null);
  const hits = { hits: judged.filter(Boolean).length, trials: judged.length };
  const expected = quality && quality.accuracy !== null;
  return h(
    quality?.usable ? ".verdict.good" : ".verdict.bad",
    quality && h("h2", say(quality.usable ? "training.usable" : "training.not_usable")),
    h(
      ".figures",
      judged.length > 0 && figure(say("training.hits_of", hits), "hits"),
      expected && figure(percent(quality.accuracy), "right"),
    ),
    quality && !quality.usable && h("p", say("training.remedy")),
    !quality && h("p", say("training.unfitted")),
    expected && judged.length > 0 && h("p.soft.why", say("training.why_differ")),
  );
}

function paddleResult() {
  const { best_score: best, returns, game } = latest.get("Court");
  return h(
    ".figures",
    figure(best, "best_returns"),
    figure(returns, "last_returns"),
    figure(game, "games"),
  );
}

function spellerResult() {
  const { text } = latest.get("Boards");
  return text
    ? h(".figures.text", figure(text, "spelled"))
    : h("p", say("training.nothing_spelled"));
}

const RESULTS = { practice: practiceResult, paddle: paddleResult, speller: spellerResult };

function choices({ activity, ending, quality }, connected) {
  if (!connected) {
    const command = h("code", `bci-robot train ${activity}`);
    return h("p.afterwards", say("training.ended"), " ", command);
  }
  const button = (name, again, main) =>
    h(
      main ? "button.primary" : "button",
      { onclick: () => send("TrainingChoice", { again }) },
      say(`training.${name}`),
    );
  const unfinished = ending === "no_eeg" || (activity === "practice" && !quality?.usable);
  return h(".actions", button("again", true, unfinished), button("finish", false, !unfinished));
}

/** `days` is kept by the caller, since it cannot be fetched once the program has ended. */
export function resultCard(status, connected, days) {
  const { activity, ending, begun } = status;
  const how = ending === "finished" ? "over" : "stopped";
  return h(
    ".card.outcome",
    { role: "status" },
    h(
      ".summary",
      { tabindex: 0 },
      h("h1", say(`training.${activity}_${how}`)),
      ending === "no_eeg" && h("p.trouble", say("training.gave_up")),
      begun && RESULTS[activity](status),
    ),
    days,
    choices(status, connected),
  );
}
