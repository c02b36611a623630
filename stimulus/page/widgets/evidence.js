// The leading options of the present round, and the chance that the person attends to none.

import { latest } from "../core/bus.js";
import { h, meter, panel, percent, setText } from "../core/dom.js";
import { nameOf, say } from "../core/words.js";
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
    const [first, ...others] = cellsOf(option, latest.get("Offer"));
    if (round.offer_id && !first) return [];
    const label = first?.label ?? nameOf(option.target);
    return {
      label: others.length ? say("evidence.group", { label, count: others.length }) : label,
      icon: first?.icon ?? "",
      share: evidence.probabilities[index] ?? 0,
    };
  });
}

/** Evidence counts only while its round and that round's menu are still on show. */
function presentEvidence() {
  const [now, round, offer] = [latest.get("Evidence"), latest.get("Round"), latest.get("Offer")];
  const isLive = latest.get("Link")?.open && round?.options.length && now?.round_id === round.id;
  return isLive && (!round.offer_id || round.offer_id === offer?.id) ? now : null;
}

export function evidence(scope, count) {
  const rows = Array.from({ length: count }, row);
  const idle = row();
  const empty = h("p.empty", say("evidence.none"));
  idle.element.classList.add("idle");
  scope.on(["Evidence", "Round", "Offer", "Link"], () => {
    const now = presentEvidence();
    const leading = now ? entries(latest.get("Round"), now) : [];
    leading.sort((one, other) => other.share - one.share);
    rows.forEach((each, index) => each.set(leading[index]));
    idle.set(now && { label: say("evidence.idle"), icon: "", share: now.idle });
    empty.hidden = Boolean(now);
  });
  const list = h(
    "ol",
    { tabindex: 0 },
    [...rows, idle].map((each) => each.element),
  );
  return panel("evidence", say("evidence.title"), h("p.hint", say("evidence.hint")), empty, list);
}
