// The two layouts that several kinds of stimulus share.

import { h } from "../core/dom.js";
import { say } from "../core/words.js";
import { group } from "../widgets/cells.js";

export const named = (label, icon = "") => [{ id: "", label, icon }];

export function grid(round, contents) {
  const options = contents.map((cells, index) => {
    const shown = round.offer_id ? cells : named(`${index + 1}`);
    return h(shown.length ? ".option" : ".option.blank", group(shown));
  });
  return { options, columns: round.columns || Math.ceil(Math.sqrt(options.length)) };
}

export function lights(round, contents, isLegend) {
  const columns = contents.length === 4 ? 2 : Math.min(3, contents.length);
  const options = contents.map((cells, index) => {
    const shown = round.offer_id ? cells : named(round.options[index].target.replace("Hz", " Hz"));
    const lamp = h(".lamp", { role: "img" }, h("b", index + 1), !isLegend && h(".glow"));
    lamp.setAttribute("aria-label", `${say("option.light")} ${index + 1}`);
    return h(shown.length ? ".option" : ".option.blank", lamp, group(shown));
  });
  return { options, columns };
}
