// A carer edits the icons, their labels, photos and order. Saving writes the home file.

import { h, panel, setText } from "../core/dom.js";
import { fetchJson } from "../core/link.js";
import { say, sayIfKnown } from "../core/words.js";
import { icon } from "../widgets/cells.js";

const everyIcon = (menu) => menu.flatMap((each) => [each, ...everyIcon(each.menu)]);
const isSubmenu = (entry) => entry.isSubmenu || entry.menu.length > 0;
const toSave = ({ address: _, isSubmenu: __, menu, ...rest }) => ({
  ...rest,
  menu: menu.map(toSave),
});
const option = (value, text) => h("option", { value }, text);

function build() {
  const list = h(".tree");
  const adding = h(".actions");
  const message = h("p", { role: "status" });
  const save = h("button.primary", { disabled: true }, say("menu.save"));
  const undo = h("button", { disabled: true }, say("menu.undo"));
  let home = null;

  function tell(text, level = "soft") {
    setText(message, text);
    message.className = level;
  }

  async function ask(path, body) {
    const answer = await fetchJson(path, body).catch(() => ({ problem: say("notice.link_lost") }));
    if (answer.problem) tell(answer.problem, "bad");
    return answer.problem ? null : answer;
  }

  function take(answer, words) {
    if (!answer) return;
    home = answer;
    save.disabled = undo.disabled = true;
    tell(home.read_only ? say("menu.read_only") : words, home.read_only ? "warn" : "soft");
    draw();
  }

  function edited() {
    save.disabled = home.read_only;
    undo.disabled = false;
    if (!home.read_only) tell(say("menu.unsaved"), "warn");
  }

  /** Redraws after `action`, and gives the focus back to the control that was used. */
  const changing = (entry, action) => async (event) => {
    const name = event.target.name;
    if ((await action(event.target)) === false) return;
    edited();
    draw();
    const row = [...list.querySelectorAll(".row")].find((each) => each.dataset.id === entry.id);
    (row?.querySelector(`[name="${name}"]:enabled`) ?? row?.querySelector("input"))?.focus();
  };

  function textField(entry, key, label) {
    const input = h("input", { type: "text", name: key, maxlength: 200, "aria-label": label });
    input.value = entry[key];
    input.oninput = () => {
      entry[key] = input.value;
      edited();
    };
    return input;
  }

  function pictureFields(entry) {
    const isOwn = entry.icon && !home.icons.includes(entry.icon);
    const shipped = h(
      "select",
      { name: "icon", "aria-label": say("menu.picture") },
      (isOwn || !entry.icon) && option(entry.icon, say(isOwn ? "menu.photo" : "menu.no_picture")),
      home.icons.map((name) => option(name, name.replaceAll("_", " "))),
    );
    shipped.value = entry.icon;
    shipped.onchange = changing(entry, ({ value }) =>
      Object.assign(entry, { icon: value, address: `icons/${value}.svg` }),
    );
    const file = h("input", { type: "file", name: "photo", accept: "image/*", hidden: true });
    file.onchange = changing(entry, async ({ files }) => {
      const kept = files[0] && (await ask("photo", files[0]));
      return Boolean(kept) && Object.assign(entry, kept);
    });
    return [shipped, h("button", { onclick: () => file.click() }, `${say("menu.photo")}…`), file];
  }

  function placeFields(entry, menu) {
    const at = menu.indexOf(entry);
    const button = (name, text, action, disabled = false) =>
      h(
        "button",
        { name, disabled, "aria-label": say(`menu.${name}`), onclick: changing(entry, action) },
        text,
      );
    const move = (by) => () => menu.splice(at + by, 0, ...menu.splice(at, 1));
    const homes = everyIcon(home.menu).filter(
      (each) => isSubmenu(each) && !everyIcon([entry]).includes(each),
    );
    const within = h(
      "select",
      { name: "within", "aria-label": say("menu.within") },
      option(-1, say("menu.main")),
      homes.map((each, index) => option(index, each.label)),
    );
    within.value = homes.findIndex((each) => each.menu === menu);
    within.onchange = changing(entry, ({ value }) =>
      (homes[value] ?? home).menu.push(...menu.splice(at, 1)),
    );
    return [
      within,
      button("up", "↑", move(-1), at === 0),
      button("down", "↓", move(1), at === menu.length - 1),
      button("remove", "✕", () => menu.splice(at, 1)),
    ];
  }

  function rows(menu) {
    const items = menu.map((entry) => {
      entry.isSubmenu = isSubmenu(entry);
      const meaning = entry.isSubmenu
        ? say("menu.submenu")
        : [sayIfKnown("task", entry.task), entry.target].filter(Boolean).join(": ");
      const row = h(
        ".row",
        { "data-id": entry.id, role: "group", "aria-label": entry.label },
        h(".picture", entry.address && icon(entry.address)),
        textField(entry, "label", say("menu.label")),
        entry.say ? textField(entry, "say", say("menu.says")) : h("span.meaning", meaning),
        pictureFields(entry),
        placeFields(entry, menu),
      );
      return h("li", row, entry.isSubmenu && rows(entry.menu));
    });
    return h("ol", items);
  }

  function add(stem, keys) {
    const taken = new Set(everyIcon(home.menu).map((each) => each.id));
    let id = stem;
    for (let number = 2; taken.has(id); number += 1) id = `${stem}_${number}`;
    const picture = home.icons.includes(keys.icon) ? keys.icon : "";
    const address = picture && `icons/${picture}.svg`;
    const entry = { id, say: "", task: "", target: "", menu: [], ...keys, icon: picture, address };
    return changing(entry, () => home.menu.push(entry))({ target: { name: "label" } });
  }

  function draw() {
    list.replaceChildren(rows(home.menu));
    const errand = h(
      "select",
      { "aria-label": say("menu.add_errand") },
      option("", say("menu.add_errand")),
      home.errands.map(({ task, label }, index) =>
        option(index, `${sayIfKnown("task", task)}: ${label}`),
      ),
    );
    errand.onchange = () => {
      const chosen = home.errands[errand.value];
      add(chosen.target, { ...chosen, icon: chosen.target });
    };
    const answer = { label: say("menu.answer"), say: say("menu.answer"), icon: "say" };
    const submenu = { label: say("menu.submenu"), icon: "menu", isSubmenu: true };
    adding.replaceChildren(
      errand,
      h("button", { onclick: () => add("answer", answer) }, say("menu.add_answer")),
      h("button", { onclick: () => add("submenu", submenu) }, say("menu.add_submenu")),
    );
  }

  save.onclick = async () => {
    const empty = everyIcon(home.menu).find((each) => each.isSubmenu && !each.menu.length);
    if (empty) return tell(`${empty.label}: ${say("menu.empty")}`, "bad");
    const edit = JSON.stringify({ revision: home.revision, menu: home.menu.map(toSave) });
    take(await ask("menu", edit), say("menu.saved"));
  };
  undo.onclick = async () => take(await ask("menu"), "");
  undo.onclick();
  const footer = h(".actions", save, undo, message);
  return panel("menu-editor", say("menu.title"), list, adding, footer);
}

export const menuEditor = { build };
