// Who is using it: a list to pick from, and the ways to add, rename and delete a profile.

import { latest } from "../../core/bus.js";
import { h } from "../../core/dom.js";
import { say } from "../../core/words.js";
import { act, ask, button, notice, onChange, textInput, typed } from "./parts.js";

function nameForm(label, value, submitLabel, onName, ...more) {
  const input = textInput("user", { value });
  function onsubmit(event) {
    event.preventDefault();
    onName(typed(input));
  }
  const submit = h("button", { type: "submit" }, submitLabel);
  return h("form.name", { onsubmit }, h("label", label, input), submit, ...more);
}

function rename(row, name) {
  function close() {
    form.remove();
    row.hidden = false;
    row.querySelector("[data-action=rename]").focus();
  }
  const form = nameForm(
    say("profile.new_name", { name }),
    name,
    say("profile.rename"),
    (value) => (value === name ? close() : act("rename", { profile: name, value })),
    button("button.quiet", say("setup.action.cancel"), close),
  );
  row.after(form);
  row.hidden = true;
  form.querySelector("input").focus();
  form.querySelector("input").select();
}

function remove(row, { name, n_recordings: count }) {
  ask(
    row,
    say("profile.delete_title", { name }),
    [say("profile.delete_warning", { count })],
    [
      [say("profile.keep")],
      [say("profile.delete_named", { name }), () => act("delete", { profile: name })],
    ],
  );
}

function entry(profile, isPresent, choose) {
  const { name, calibrated, rehearsed } = profile;
  const state = calibrated ? "calibrated" : rehearsed ? "rehearsed" : "uncalibrated";
  const tool = (action, onclick) =>
    button("button.quiet", say(`profile.${action}`), onclick, {
      "aria-label": say(`profile.${action}_named`, { name }),
      "data-action": action,
    });
  const row = h(
    ".row",
    button(
      "button.pick",
      [h("b", { dir: "auto" }, name), h("small", say(`profile.${state}`))],
      choose,
      {
        "aria-current": isPresent && "true",
      },
    ),
    tool("rename", () => rename(row, name)),
    tool("delete", () => remove(row, profile)),
  );
  return h("li", row);
}

const deletedEntry = ({ id, name }) =>
  h(
    "li.row",
    h("span", h("bdi", name), " ", h("small", id.slice(0, 10))),
    button("button", say("profile.undelete"), () => act("undelete", { value: id }), {
      "aria-label": `${say("profile.undelete")}: ${name}`,
    }),
  );

export function profilesScreen(scope, showProfiles) {
  const title = h("h1", { tabindex: -1 }, say("profile.who"));
  const list = h("ul.list.profiles");
  const deleted = h("ul.list");
  const bin = h("details", h("summary", say("profile.deleted")), deleted);
  const back = button("button", say("profile.back"), () => showProfiles(false));
  let askedAt = null;

  function take(name, value) {
    askedAt = latest.get("SetupStatus").n_answered;
    act(name, { value });
  }

  const add = nameForm(say("profile.add_label"), "", say("profile.add"), (name) =>
    take("add", name),
  );
  onChange(
    scope,
    (status) => [status.profiles, status.deleted, status.user, status.anonymous],
    ({ profiles, deleted: gone, user, anonymous }) => {
      const hadFocus = [list, deleted].some((each) => each.contains(document.activeElement));
      const isPresent = ({ name }) => !anonymous && [name, `${name} (simulated)`].includes(user);
      list.replaceChildren(
        ...profiles.map((each) => entry(each, isPresent(each), () => take("choose", each.name))),
      );
      deleted.replaceChildren(...gone.map(deletedEntry));
      add.querySelector("button").classList.toggle("primary", !profiles.length);
      list.hidden = !profiles.length;
      bin.hidden = !gone.length;
      back.hidden = anonymous;
      if (hadFocus) title.focus();
    },
  );
  scope.onNew("SetupStatus", ({ n_answered: count, anonymous }) => {
    if (askedAt === null || count === askedAt) return;
    askedAt = null;
    if (!anonymous) showProfiles(false);
  });
  return [
    title,
    h("p.soft", say("profile.advice")),
    list,
    notice(scope),
    add,
    bin,
    h(".actions", back),
  ];
}
