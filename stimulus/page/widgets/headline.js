// What was understood, what the robot is doing, and what the person can do now.

import { latest } from "../core/bus.js";
import { fitText, h, onResize, percent, setText } from "../core/dom.js";
import { say, wayOf } from "../core/words.js";
import { keepsake } from "./camera.js";
import { icon } from "./cells.js";

const CHOSEN_MS = 1500;

const instruction = (round) => say(`marked.${wayOf(round)}`);

function timeLeft(seconds) {
  if (!(seconds > 0)) return "";
  if (seconds > 90) return `${Math.round(seconds / 60)} ${say("time.minutes_left")}`;
  return `${Math.ceil(seconds)} ${say("time.seconds_left")}`;
}

export function headline(scope, scene) {
  const subject = h(".subject");
  const large = h("h1", { dir: "auto" });
  const small = h("p", { dir: "auto" });
  const typed = h("p.typed", { hidden: true });
  const typedText = h("bdi");
  const remaining = h("span.remaining");
  const chosen = h(".chosen", { hidden: true });
  const lines = h(".lines", { role: "status" }, large, typed, small);
  const known = new Map(scene.menu.map((entry) => [entry.id, entry.icon]));
  let cue = "";
  let timer = 0;
  typed.append(typedText);

  function update() {
    const status = latest.get("DialogueStatus") ?? {};
    const round = latest.get("Round");
    const inSetup = (latest.get("SetupStatus")?.step ?? "use") !== "use";
    if (round?.options.length)
      cue = round.cue && (round.cue === "idle" ? say("cue.idle") : instruction(round));
    else if (!inSetup) cue = "";
    const before = lines.textContent;
    const isSpelling = !cue && (Boolean(status.typed) || latest.get("Offer")?.purpose === "spell");
    const [first = "", second = ""] = (cue ? [cue] : [status.words, status.prompt]).filter(Boolean);
    large.hidden = isSpelling || !first;
    typed.hidden = !isSpelling;
    setText(large, first);
    setText(small, isSpelling ? (status.prompt ?? "") : second);
    large.classList.toggle("failed", Boolean(status.failure) && !cue);
    setText(typedText, status.typed ?? "");
    const done = status.share > 0 ? percent(status.share) : "";
    setText(remaining, cue ? "" : timeLeft(status.remaining_s) || done);
    const address = (!cue && known.get(status.subject)) || "";
    if (subject.dataset.address !== address) {
      subject.dataset.address = address;
      subject.replaceChildren(...(address ? [icon(address)] : []));
    }
    if (lines.textContent !== before) fitText(lines);
  }

  scope.on("Offer", ({ cells }) =>
    cells.forEach((cell) => cell.icon && known.set(cell.id, cell.icon)),
  );
  scope.on(["DialogueStatus", "Round", "Offer", "SetupStatus"], update);
  // A stop overrules what was chosen just before it.
  scope.onNew("History", ({ entries }) => {
    const { kind, detail } = entries.at(-1) ?? {};
    if (kind === "stop" && detail !== "eeg") chosen.hidden = true;
  });
  scope.onNew("Chosen", ({ cell }) => {
    chosen.replaceChildren(...[cell.icon && icon(cell.icon), h("bdi", cell.label)].filter(Boolean));
    chosen.hidden = false;
    clearTimeout(timer);
    timer = setTimeout(() => (chosen.hidden = true), CHOSEN_MS);
  });
  onResize(scope, lines, () => fitText(lines));
  return h("header.headline", subject, lines, remaining, keepsake(scope), chosen);
}
