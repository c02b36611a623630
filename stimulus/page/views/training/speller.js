import { h, setText } from "../../core/dom.js";
import { nameOf, say } from "../../core/words.js";
import { SIDES, cross, heading, slider } from "./shared.js";

function key(symbol) {
  if (symbol === "<") return h("li.undo", say("training.undo"));
  return h("li", symbol === " " ? "_" : symbol);
}

export function speller(scope, { targets }) {
  const keys = { left: h("ul.keys"), right: h("ul.keys") };
  const [left, right] = SIDES.map((side, index) =>
    h(`.board.${side}`, h("h3", nameOf(targets[index])), keys[side]),
  );
  const text = h("bdi");
  const [bar, place] = slider();

  scope.on("Boards", (boards) => {
    for (const side of SIDES) {
      if (!keys[side].children.length) keys[side].append(...boards.symbols.map(key));
      boards.symbols.forEach((symbol, index) =>
        keys[side].children[index].classList.toggle("on", boards[side].includes(symbol)),
      );
    }
    setText(text, boards.text);
    place(boards.bar);
  });
  return [
    heading(scope, say("training.speller_cue")),
    h(".sides", left, h(".mark", cross()), right),
    h(".spelled", { role: "status" }, h("p.typed", text)),
    h(".rail", bar),
  ];
}
