// The form that chooses the board, and says where its electrodes are.

import { h, setText } from "../../core/dom.js";
import { fetchJson, send } from "../../core/link.js";
import { say } from "../../core/words.js";
import { ask, button, heading, notice, onChange, technical, textInput, typed } from "./parts.js";
import { boardProblem, fieldAtFault } from "./words.js";

const EXAMPLES = {
  serial_port: "/dev/ttyUSB0, COM3",
  mac_address: "00:11:22:33:44:55",
  ip_address: "192.168.4.1",
  ip_port: "6677",
};
const WITH_DETAIL = ["library", "unreachable", "no_port", "in_use", "options"];

const electrodesIn = (text) =>
  text
    .split(/[,;]/.test(text) ? /[,;]/ : /\s/)
    .map((name) => name.trim())
    .filter(Boolean);

async function loadBoards() {
  const canBeFilledIn = ({ needs }) => needs.every((name) => name in EXAMPLES);
  const simulated = { name: "simulated", label: say("board.simulated"), needs: [], channels: [] };
  return [...(await fetchJson("boards")).filter(canBeFilledIn), simulated];
}

/** The first thing that keeps the form from being sent: [field, words]. */
function mistakeIn(given, board) {
  const needs = [...board.needs, ...(board.channels.length ? ["channels"] : [])];
  const empty = board.name ? needs.find((name) => !String(given[name] || "")) : "board";
  if (!Number.isInteger(given.ip_port) || given.ip_port < 0 || given.ip_port > 65535)
    return ["ip_port", say("board.bad_port")];
  if (empty) return [empty, say("board.problem.needs", { subject: say(`board.field.${empty}`) })];
  if (given.channels.length > 256 || given.channels.some((name) => name.length > 200))
    return ["channels", say("board.bad_electrodes")];
  return null;
}

function boardForm(scope) {
  const select = h("select", { name: "board" }, h("option", { value: "" }, say("board.loading")));
  const options = Object.entries(EXAMPLES).map(([name, placeholder]) =>
    textInput(name, { placeholder }),
  );
  const montage = textInput("channels", { maxlength: 2000 });
  const field = (input, ...more) =>
    h("label", { hidden: input !== select }, say(`board.field.${input.name}`), input, ...more);
  const message = h(".said", { role: "status", id: "board-problem" });
  const submit = h("button.primary", { type: "submit" }, say("board.connect"));
  const more = button("button.quiet", say("board.more"), showAll, { hidden: true });
  const buttons = h(".actions", submit, more);
  const form = h(
    "form.board",
    { onsubmit: connect, oninput: edited },
    field(select),
    options.map((input) => field(input)),
    field(montage, h("small", say("board.electrodes_hint"))),
    message,
    buttons,
  );
  let boards = [];
  let saved = { board: "", channels: [] };
  let told = "";
  let isEdited = false;
  let closeQuestion = null;

  const chosen = () =>
    boards.find(({ name }) => name === select.value) ?? {
      name: select.value,
      needs: [],
      channels: [],
    };

  function showAll() {
    for (const input of options) input.parentNode.hidden = false;
    more.hidden = true;
    options[0].focus();
  }

  function fill() {
    const board = chosen();
    // Options that were given for no board in particular serve whichever is chosen.
    const isOwn = saved.board ? saved.board === board.name : board.channels.length > 0;
    const own = isOwn ? saved : { channels: [] };
    for (const input of options) {
      input.value = own[input.name] || "";
      input.parentNode.hidden = !input.value && !board.needs.includes(input.name);
    }
    montage.value = (own.channels.length ? own.channels : board.channels).join(", ");
    montage.parentNode.hidden = more.hidden = !montage.value;
  }

  function showSaved() {
    if (!boards.length) return;
    const isListed = !saved.board || boards.some(({ name }) => name === saved.board);
    const all = isListed ? boards : [...boards, { name: saved.board, label: saved.board }];
    select.replaceChildren(
      h("option", { value: "" }, say("board.choose")),
      ...all.map(({ name, label }) => h("option", { value: name }, label)),
    );
    select.value = saved.board;
    fill();
  }

  function tell(text, { level = "warn", at = "", detail = "" } = {}) {
    if (text === told) return;
    told = text;
    message.replaceChildren(
      ...[text && h(`p.${level}`, text), detail && technical(detail)].filter(Boolean),
    );
    if (text) message.scrollIntoView({ block: "nearest" });
    for (const input of [select, ...options, montage]) {
      input.ariaInvalid = input.name === at ? "true" : null;
      if (input.name === at) input.setAttribute("aria-describedby", message.id);
      else input.removeAttribute("aria-describedby");
    }
  }

  function edited() {
    isEdited = true;
    closeQuestion?.();
    setText(submit, say("board.connect"));
  }

  /** Names that the board or the profile came with are not asked about again. */
  async function doubtfulNames(channels) {
    const usual = [...chosen().channels, ...saved.channels];
    const names = channels.filter((name) => !usual.includes(name));
    return names.length ? fetchJson("electrodes", JSON.stringify(names)).catch(() => []) : [];
  }

  function askAbout(doubts, given) {
    const meant = new Map(
      doubts.filter((each) => each.meant).map((each) => [each.name, each.meant]),
    );
    const lines = doubts.map((each) =>
      each.meant
        ? say("board.did_you_mean", each)
        : say("board.no_such_electrode", { name: each.name }),
    );
    function correct() {
      montage.value = given.channels.map((name) => meant.get(name) ?? name).join(", ");
      montage.focus();
      const unknown = doubts.find((each) => !each.meant)?.name;
      if (!unknown) return connect();
      const at = montage.value.indexOf(unknown);
      montage.setSelectionRange(at, at + unknown.length);
      tell(say("board.no_such_electrode", { name: unknown }), { at: "channels" });
    }
    closeQuestion = ask(buttons, say("board.doubt"), lines, [
      [meant.size ? say("board.correct") : say("board.edit"), correct],
      [say("board.as_typed"), () => open(given)],
    ]);
  }

  function open(given) {
    isEdited = false;
    send("Connect", given);
    tell(say("board.connecting"), { level: "soft" });
  }

  async function connect(event) {
    event?.preventDefault();
    const given = Object.fromEntries(options.map((input) => [input.name, typed(input)]));
    given.ip_port = Number(given.ip_port);
    Object.assign(given, { board: select.value, channels: electrodesIn(typed(montage)) });
    const [at, mistake] = mistakeIn(given, chosen()) ?? [];
    if (mistake) {
      isEdited = true;
      tell(mistake, { at });
      return form.elements[at].focus();
    }
    const doubts = await doubtfulNames(given.channels);
    closeQuestion?.();
    tell("");
    if (doubts.length) askAbout(doubts, given);
    else open(given);
  }

  select.onchange = fill;
  onChange(
    scope,
    ({ user, board }) => [user, board],
    ({ board }) => {
      saved = board;
      showSaved();
    },
  );
  scope.on("SignalStatus", (signal) => {
    if (!signal.problem || signal.alive || isEdited) return;
    const detail = WITH_DETAIL.includes(signal.notice.key) ? signal.problem : "";
    tell(boardProblem(signal), { at: fieldAtFault(signal.notice), detail });
    setText(submit, say("board.retry"));
  });
  loadBoards().then(
    (loaded) => {
      boards = loaded;
      showSaved();
    },
    () => tell(say("board.no_list")),
  );
  return form;
}

export const boardScreen = (scope, showProfiles) => [
  heading(scope, say("setup.board"), showProfiles),
  h("p.soft", say("setup.board_advice")),
  notice(scope),
  boardForm(scope),
];
