// The leading options of the present round, and the chance that the person attends to none.

import { latest } from "../core/bus.js";
import { h, meter, panel, percent, setText } from "../core/dom.js";
import { nameOf } from "../core/words.js";
import { cellsOf, icon } from "./cells.js";

function row() {
  const [bar, setBar] = meter();
  const picture = h("span.picture");
  const label = h("bdi");
  const figure = h("span.figure");
  const element = h("li", { hidden: true }, picture, label, bar, figure);
  function set(entry) {
    element.hidden = !entry;
    if (!entry) return;
    if (picture.dataset.address !== entry.icon) {
      picture.dataset.address = entry.icon;
      picture.replaceChildren(...(entry.icon ? [icon(entry.icon)] : []));
    }
    setText(label, entry.label);
    setText(figure, percent(entry.share));
    setBar(entry.share);
  }
  return { element, set };
}

function entries(round, evidence) {
  return round.options.flatMap((option, index) => {
    const cells = cellsOf(option, latest.get("Offer"));
    if (round.offer_id && !cells.length) return [];
    const label = cells.map((cell) => cell.label).join(", ");
    return {
      label: label || nameOf(option.target),
      icon: cells[0]?.icon ?? "",
      share: evidence.probabilities[index] ?? 0,
    };
  });
}

export function evidence(scope, count) {
  const rows = Array.from({ length: count }, row);
  const idle = row();
  const empty = h("p.empty", "Nothing is being decoded.");
  idle.element.classList.add("idle");
  scope.on("Evidence", (now) => {
    const round = latest.get("Round");
    if (
      round?.id !== now.round_id ||
      (round.offer_id && round.offer_id !== latest.get("Offer")?.id)
    )
      return;
    const leading = entries(round, now).sort((one, other) => other.share - one.share);
    rows.forEach((each, index) => each.set(leading[index]));
    idle.set({ label: "Not attending", icon: "", share: now.idle });
    empty.hidden = true;
  });
  return panel(
    "evidence",
    "Evidence",
    empty,
    h(
      "ol",
      [...rows, idle].map((each) => each.element),
    ),
  );
}
