import { h } from "../../core/dom.js";
import { nameOf, say } from "../../core/words.js";
import { SIDES, counter, cross, heading, slider } from "./shared.js";

export function paddle(scope, { targets }) {
  const [returns, setReturns] = counter("returns");
  const [last, setLast] = counter("last_score");
  const [best, setBest] = counter("best_score");
  const [bat, place] = slider();
  const ball = h(".ball");
  const over = h("h2.over", { hidden: true }, say("training.game_over"));
  const legend = SIDES.map((side, index) => h(`span.${side}`, nameOf(targets[index])));

  scope.on("Court", (court) => {
    setReturns(court.returns);
    setLast(court.last_score ?? "–");
    setBest(court.best_score);
    place(court.paddle);
    ball.style.left = `${100 * court.ball.x}%`;
    ball.style.bottom = `${100 * court.ball.y}%`;
    over.hidden = !court.over;
  });
  return [
    heading(scope, say("training.paddle_cue"), last, best),
    h(".court", returns, cross(), over, h(".field", ball, bat)),
    h(".legend", legend),
  ];
}
