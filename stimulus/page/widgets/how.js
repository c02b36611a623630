// How to answer the round that is on show, or what stands in the way of it.

import { latest } from "../core/bus.js";
import { fitText, h, onResize, setText } from "../core/dom.js";
import { say, wayOf } from "../core/words.js";
import { notice } from "./notices.js";

/** Which of the `answer.` words suit a round. */
function manner(round, scene) {
  const way = wayOf(round);
  if (way === "presses") {
    const plan = latest.get("FlashPlan");
    if (round.options[0].cells[0] === "stop") return "presses_stop";
    return plan?.slots.some(({ items }) => items.length > 1) ? "presses_rows" : way;
  }
  if (round.device !== "leds") return way;
  return scene.led_board ? "board" : "flicker";
}

function sentences(round, offer, scene) {
  const labelOf = (id) => offer.cells.find((cell) => cell.id === id)?.label;
  const press = say(`answer.press.${scene.gesture || "key"}`);
  const isOnly = ["wake", "stop"].includes(offer.purpose) && !labelOf("carry_on");
  const choice = (isOnly && labelOf(offer.purpose)) || say("answer.choice");
  const how = manner(round, scene);
  const isGrouped = round.options.some(({ cells }) => cells.length > 1);
  const stopWay = scene.paradigms[scene.stop_paradigm]?.way;
  const { subject } = latest.get("DialogueStatus") ?? {};
  const startsErrand = offer.purpose === "confirm" && scene.menu.some(({ id }) => id === subject);
  return [
    round.lead_brightness < 1 && say("answer.wait"),
    say(`answer.${how}`, { choice, press }),
    how === "task" ? say("answer.sides") : isGrouped && say("answer.groups"),
    round.must_agree > 1 && say("answer.again", { times: round.must_agree, now: round.agreed + 1 }),
    offer.purpose === "stop" && scene.switch_stops && say("answer.presses_stop", { press }),
    startsErrand &&
      scene.stop_paradigm &&
      scene.stop_paradigm !== round.paradigm &&
      say("answer.then", { how: say(`answer.${stopWay}`, { choice: say("bar.stop"), press }) }),
  ];
}

/** Its height never changes, so the menu stays where it is. */
export function how(scope, scene) {
  const line = h("p.answer", { dir: "auto" });
  const element = h(".how", line);
  const fit = () => fitText(element);
  element.prepend(notice(scope, scene, fit));
  let offerId = 0;
  scope.on(["Round", "Offer", "FlashPlan"], () => {
    const [round, offer] = [latest.get("Round"), latest.get("Offer")];
    let text = offer?.id === offerId && offer.cells.length ? line.textContent : "";
    if (round?.options.length && round.cue) {
      text = manner(round, scene) === "board" ? say("answer.legend") : "";
    } else if (round?.options.length && round.offer_id === offer?.id) {
      [text, offerId] = [sentences(round, offer, scene).filter(Boolean).join(" "), offer.id];
    }
    if (text === line.textContent) return;
    setText(line, text);
    fit();
  });
  onResize(scope, element, fit);
  return element;
}
