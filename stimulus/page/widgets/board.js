// The form that chooses the person's profile and the board.

import { latest } from "../core/bus.js";
import { h, setText } from "../core/dom.js";
import { fetchJson, send } from "../core/link.js";
import { say } from "../core/words.js";

/** The connection's fields, each with an example. */
const OPTIONS = {
  serial_port: "/dev/ttyUSB0, COM3",
  mac_address: "00:11:22:33:44:55",
  ip_address: "192.168.4.1",
  ip_port: "6677",
};

const simulated = () => ({
  name: "simulated",
  label: say("board.simulated"),
  needs: [],
  channels: [],
});

const textInput = (name, more = {}) =>
  h("input", {
    type: "text",
    name,
    maxlength: 200,
    autocomplete: "off",
    spellcheck: "false",
    ...more,
  });

export function profileField(scope) {
  const input = textInput("user", { list: "profiles", placeholder: say("profile.hint") });
  const known = h("datalist", { id: "profiles" });
  input.onchange = () =>
    input.value.trim() && send("SetupAction", { name: "user", value: input.value.trim() });
  scope.on("SetupStatus", ({ user, users }) => {
    if (document.activeElement !== input) input.value = user;
    known.replaceChildren(...users.map((value) => h("option", { value })));
  });
  return h("label.profile", say("profile.who"), input, known);
}

export function boardForm(scope) {
  const select = h(
    "select",
    { name: "board", required: true },
    h("option", { value: "" }, say("board.loading")),
  );
  const inputs = Object.entries(OPTIONS).map(([name, placeholder]) =>
    textInput(name, { placeholder }),
  );
  const fields = inputs.map((input) =>
    h("label", { hidden: true }, say(`board.${input.name}`), input),
  );
  const montage = textInput("channels", { maxlength: 2000 });
  const hint = h("small", say("board.electrodes_hint"));
  const montageField = h("label.whole", { hidden: true }, say("board.electrodes"), montage, hint);
  const message = h("p", { role: "status" });
  const more = h("button.quiet", { type: "button", hidden: true }, say("board.more"));
  let boards = null;

  more.onclick = () => {
    for (const field of fields) field.hidden = false;
    more.hidden = true;
  };

  select.onchange = () => {
    const board = boards.find((each) => each.name === select.value);
    inputs.forEach((input, index) => {
      fields[index].hidden = !board?.needs.includes(input.name);
      if (fields[index].hidden) input.value = "";
    });
    montageField.hidden = more.hidden = !board?.channels.length;
    montage.value = board?.channels.join(", ") ?? "";
  };

  function tell(text, level) {
    setText(message, text);
    message.className = level;
  }

  async function load() {
    boards = [];
    try {
      const canBeFilledIn = ({ needs }) => needs.every((name) => name in OPTIONS);
      boards = [...(await fetchJson("boards")).filter(canBeFilledIn), simulated()];
    } catch {
      boards = null;
      return tell(say("board.no_list"), "bad");
    }
    const options = boards.map(({ name, label }) => h("option", { value: name }, label));
    select.replaceChildren(h("option", { value: "" }, say("board.choose")), ...options);
  }

  function connect(event) {
    event.preventDefault();
    const given = Object.fromEntries(inputs.map((input) => [input.name, input.value.trim()]));
    const port = Number(given.ip_port);
    const channels = montage.value
      .split(/[,;]/.test(montage.value) ? /[,;]/ : /\s/)
      .map((name) => name.trim())
      .filter(Boolean);
    if (!Number.isInteger(port) || port < 0 || port > 65535)
      return tell(say("board.bad_port"), "bad");
    if (channels.length > 256 || channels.some((name) => name.length > 200)) {
      return tell(say("board.bad_electrodes"), "bad");
    }
    send(say("board.connect"), { ...given, board: select.value, ip_port: port, channels });
    tell(say("board.connecting"), "soft");
  }

  scope.on("SetupStatus", ({ step }) => {
    if (step !== "board") tell("", "");
    else if (!boards) load();
  });
  scope.on("SignalStatus", ({ problem }) => {
    if (problem && latest.get("SetupStatus")?.step === "board") tell(problem, "warn");
  });
  const button = h(".actions", h("button.primary", { type: "submit" }, say("board.connect")), more);
  return h(
    "form",
    { onsubmit: connect },
    h("label", say("board.board"), select),
    fields,
    montageField,
    message,
    button,
  );
}
