// How cells and options are drawn.

import { h } from "../core/dom.js";
import { withToken } from "../core/link.js";
import { say } from "../core/words.js";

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
  // Long labels shrink to fit, by their longest word and by their whole length.
  const longest = Math.max(...label.split(/\s+/).map((word) => [...word].length));
  element.style.setProperty("--own-letters", Math.max(longest, length / 2));
  return element;
}

/** Several cells in the columns that suit a box of this shape. */
export function group(cells, widthOverHeight = 1.4) {
  const element = h(".group", cells.map(cell));
  const rows = Math.max(1, Math.round(Math.sqrt(cells.length / widthOverHeight)));
  element.style.setProperty("--columns", Math.max(1, Math.ceil(cells.length / rows)));
  return element;
}

/** The cells that an option stands for: none for a blank. */
export function cellsOf(option, offer) {
  if (option.back) return [backCell()];
  return option.cells.flatMap((id) => offer?.cells.find((each) => each.id === id) ?? []);
}
