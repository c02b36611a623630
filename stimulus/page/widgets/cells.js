// How cells and options are drawn.

import { h, widthEm } from "../core/dom.js";
import { withToken } from "../core/link.js";
import { say } from "../core/words.js";

/** An icon with its label under it, in sizes of the label's font. */
const CELL_HEIGHT_EM = 3.8;

export const backCell = () => ({ id: "back", label: say("option.back"), icon: "icons/back.svg" });

export function icon(address) {
  const isPhoto = address.startsWith("private/");
  const source = isPhoto ? withToken(address) : address;
  return h(isPhoto ? "img.icon.photo" : "img.icon", { src: source, alt: "", draggable: "false" });
}

export function cell({ id, label, icon: address }) {
  const length = [...label].length;
  const kind = address ? "pictured" : length <= 2 ? "letter" : "text";
  const element = h(`.cell.${kind}`, { "data-cell": id }, address && icon(address));
  element.append(h("span.label", { dir: "auto" }, label));
  element.style.setProperty("--own-em", labelEm(label));
  return element;
}

/** The width that a label needs: that of its longest word, and at least half of the whole. */
export function labelEm(label) {
  const words = label.split(/\s+/).map((word) => widthEm(word, 600));
  return Math.max(...words, widthEm(label, 600) / 2, 1);
}

export const group = (cells) => h(".group", cells.map(cell));

/** Gives each group the columns that leave its cells the most room. */
export function arrange(groups, neededEm) {
  const sizes = groups.map((each) => [each.clientWidth, each.clientHeight, each.children.length]);
  sizes.forEach(([width, height, count], index) => {
    const room = (columns) =>
      Math.min(width / columns / neededEm, height / Math.ceil(count / columns) / CELL_HEIGHT_EM);
    let best = 1;
    for (let columns = 2; columns <= count; columns++)
      if (room(columns) > room(best)) best = columns;
    groups[index].style.setProperty("--columns", best);
  });
}

/** The cells that an option stands for: none for a blank. */
export function cellsOf(option, offer) {
  if (option.back) return [backCell()];
  return option.cells.flatMap((id) => offer?.cells.find((each) => each.id === id) ?? []);
}
