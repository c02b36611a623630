// Elements are built, never parsed: a string child is always text.

function fill(element, [first, ...rest]) {
  const hasAttributes = first?.constructor === Object;
  for (const [name, value] of Object.entries(hasAttributes ? first : {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null)
      element.setAttribute(name, value === true ? "" : value);
  }
  const children = (hasAttributes ? rest : [first, ...rest]).flat();
  element.append(...children.filter((child) => child || child === 0));
  return element;
}

function make(create, selector, rest) {
  const [tag, ...classes] = selector.split(".");
  const element = create(tag || "div");
  element.classList.add(...classes);
  return fill(element, rest);
}

/** h("button.primary", {onclick}, "Text", child, [more]) */
export const h = (selector, ...rest) => make((tag) => document.createElement(tag), selector, rest);

export const svg = (selector, ...rest) =>
  make((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag), selector, rest);

export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export const panel = (name, title, ...children) =>
  h(`section.panel.${name}`, { "aria-label": title }, h("h2", title), ...children);

export const percent = (share) => `${Math.round(100 * share)} %`;

/** A bar, and the function that sets its share. */
export function meter() {
  const fill = h("i");
  return [h("span.meter", fill), (share) => fill.style.setProperty("--share", share ?? 0)];
}

/** Calls `listener` once `element` is laid out, and whenever its size changes. */
export function onResize(scope, element, listener) {
  const observer = new ResizeObserver(() => element.clientWidth && listener());
  observer.observe(element);
  scope.onClose(() => observer.disconnect());
}

/** Lowers `--fit` from 1 until the text fits a box whose size must not change. */
export function fitText(box) {
  for (let fit = 1; fit > 0.25; fit *= 0.9) {
    box.style.setProperty("--fit", fit);
    if (box.scrollHeight <= box.clientHeight + 1) return;
  }
}

let pen = null;

/** The width of a text in the page's font, as a multiple of its size. */
export function widthEm(text, weight = 400) {
  pen ??= new OffscreenCanvas(1, 1).getContext("2d");
  pen.font = `${weight} 100px ${getComputedStyle(document.body).fontFamily}`;
  return pen.measureText(text).width / 100;
}
