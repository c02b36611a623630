import { h, panel, percent } from "../core/dom.js";

function line(entry) {
  const time = new Date(1000 * entry.clock_time_s).toLocaleTimeString([], { hourCycle: "h23" });
  if (!entry.cell)
    return h(entry.urgent ? "li.urgent" : "li", h("time", time), h("bdi", entry.text));
  const choice = h("span", h("bdi.choice", entry.cell.label), ` ${percent(entry.probability)}`);
  return h("li", h("time", time), choice);
}

export function history(scope) {
  const list = h(
    "ol",
    { tabindex: 0 },
    h("li.empty", "Selections and the robot's words appear here."),
  );
  scope.on("History", ({ entries }) => list.replaceChildren(...entries.map(line).reverse()));
  return panel("history", "History", list);
}
