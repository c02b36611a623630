// What the set-up's screens are made of.

import { h, setText } from "../../core/dom.js";
import { send } from "../../core/link.js";
import { knows, say } from "../../core/words.js";

const GOOD_NEWS = ["renamed", "deleted", "undeleted", "restored", "replaced"];
const WITH_DETAIL = ["not_moved", "not_saved", "check_not_saved", "model_unusable", "disk"];

export const act = (name, more = {}) => send("SetupAction", { name, ...more });

export const button = (selector, label, onclick, more = {}) =>
  h(selector, { type: "button", onclick, ...more }, label);

export const textInput = (name, more = {}) =>
  h("input", {
    type: "text",
    name,
    dir: "auto",
    maxlength: 200,
    autocomplete: "off",
    spellcheck: "false",
    ...more,
  });

/** What was typed or pasted, less what the stack would not take. */
export const typed = (input) => input.value.replace(/[\p{Cc}\p{Cs}]/gu, " ").trim();

/** Calls `draw` only when what it draws has changed, so that the focus stays where it is. */
export function onChange(scope, partsOf, draw) {
  let drawn = "";
  scope.on("SetupStatus", (status) => {
    const key = JSON.stringify(partsOf(status));
    if (key !== drawn) draw(status);
    drawn = key;
  });
}

/** A screen's title, and whose profile it works on. */
export function heading(scope, title, showProfiles) {
  const name = h("b", { dir: "auto" });
  const change =
    showProfiles && button("button.quiet", say("profile.change"), () => showProfiles(true));
  const whose = h("p.whose", h("span", say("profile.label"), " ", name), change);
  scope.on("SetupStatus", ({ user }) => setText(name, user));
  return h(".title", h("h1", { tabindex: -1 }, title), whose);
}

/** The stack's own English, for whoever is asked to help. */
export const technical = (text) =>
  h("details.technical", h("summary", say("setup.technical")), h("p", { lang: "en" }, text));

/** What the stack says of the last action. */
export function notice(scope) {
  const element = h(".said", { role: "status" });
  onChange(
    scope,
    ({ notice, note, n_answered: count }) => [notice, note, count],
    ({ notice: { key, subject, detail }, note }) => {
      const text = knows(`setup.notice.${key}`)
        ? say(`setup.notice.${key}`, { subject, detail })
        : note;
      const line = text && h(GOOD_NEWS.includes(key) ? "p.fine" : "p.warn", text);
      element.replaceChildren(
        ...[line, WITH_DETAIL.includes(key) && technical(note)].filter(Boolean),
      );
      if (text) element.scrollIntoView({ block: "nearest" });
    },
  );
  return element;
}

/**
 * A question that stands in for `replaced` until it is answered. It is not modal, so Stop stays
 * in reach. Each answer is [label, action]; the first is the safe one, and has the focus.
 */
export function ask(replaced, title, lines, answers) {
  const before = document.activeElement;
  function close() {
    element.remove();
    replaced.hidden = false;
  }
  const buttons = answers.map(([label, action], index) =>
    button(index ? "button" : "button.primary", label, () => {
      close();
      before.focus();
      action?.();
    }),
  );
  const element = h(
    ".question",
    { role: "alertdialog", "aria-label": title },
    h("p", h("b", title)),
    lines.map((line) => h("p", line)),
    h(".actions", buttons),
  );
  replaced.after(element);
  replaced.hidden = true;
  buttons[0].focus();
  element.scrollIntoView({ block: "nearest" });
  return close;
}
