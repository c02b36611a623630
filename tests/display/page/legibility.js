// What a reader would stumble over on the page as it stands, a line each.
() => {
  const SMALLEST_PX = 10;
  const faults = [];
  const isInside = (box, frame, axis) =>
    axis === "X"
      ? box.left >= frame.left - 1.5 && box.right <= frame.right + 1.5
      : box.top >= frame.top - 0.15 * box.height && box.bottom <= frame.bottom + 0.15 * box.height;

  function isCut(box, element) {
    for (const axis of ["X", "Y"]) {
      for (let each = element; each; each = each.parentElement) {
        const style = getComputedStyle(each);
        const overflow = style[`overflow${axis}`];
        const scrolls = ["auto", "scroll"].includes(overflow);
        // Scrolling down is fine, except through the menu. Scrolling sideways never is.
        if (scrolls && axis === "Y" && !(each.matches("main") && element.closest(".stage"))) break;
        const clips = overflow !== "visible" || each === document.body || each.matches("button");
        if (clips && !isInside(box, each.getBoundingClientRect(), axis)) return true;
      }
    }
    return false;
  }

  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node = texts.nextNode(); node; node = texts.nextNode()) {
    const [text, element] = [node.data.trim(), node.parentElement];
    // What has been spelled runs off to the left, by design.
    if (!text || element.closest(".typed, option, title")) continue;
    const range = document.createRange();
    range.selectNodeContents(node);
    const boxes = [...range.getClientRects()].filter((box) => box.width);
    const style = getComputedStyle(element);
    if (!boxes.length || style.visibility !== "visible") continue;
    const sizePx = parseFloat(style.fontSize) * (element.getScreenCTM?.().a ?? 1);
    if (sizePx < SMALLEST_PX - 0.1) faults.push(`${sizePx.toFixed(1)} px: ${text}`);
    if (boxes.some((box) => isCut(box, element))) faults.push(`cut: ${text}`);
    for (const word of boxes.length > 1 ? node.data.matchAll(/\p{L}+/gu) : []) {
      range.setStart(node, word.index);
      range.setEnd(node, word.index + word[0].length);
      if (range.getClientRects().length > 1) faults.push(`broken: ${word[0]}`);
    }
  }

  const stop = document.querySelector(".bar .stop");
  const { left, top, right, bottom } = stop.getBoundingClientRect();
  for (const x of [left + 6, right - 6])
    for (const y of [top + 6, bottom - 6])
      if (!stop.contains(document.elementFromPoint(x, y))) faults.push("Stop is covered");
  const parts = [...document.querySelectorAll(".bar :is(a, button, .who)")];
  const boxes = parts.map((each) => each.getBoundingClientRect()).filter((box) => box.width);
  const overlap = (one, other) =>
    Math.min(one.right, other.right) - Math.max(one.left, other.left) > 1 &&
    Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top) > 1;
  if (boxes.some((one, index) => boxes.slice(index + 1).some((other) => overlap(one, other))))
    faults.push("the bar's parts overlap");
  return { faults, stop: [left, top, right, bottom].map(Math.round) };
};
