// Puts what the stack reports into the page's own terms and language.

import { knows, say } from "../../core/words.js";

const FIELD_FAULTS = ["needs", "invalid"];

/** The field of the board's form that a problem is about; "" for none. */
export function fieldAtFault({ key, subject } = {}) {
  if (FIELD_FAULTS.includes(key)) return subject;
  if (key === "no_port" || key === "in_use") return "serial_port";
  return key?.startsWith("channel_") ? "channels" : "";
}

/** What is wrong with the board, from a SignalStatus; "" if nothing is. */
export function boardProblem({ problem, notice: { key, subject, detail } = {} }) {
  if (!problem || !knows(`board.problem.${key}`)) return problem ?? "";
  if (FIELD_FAULTS.includes(key)) {
    if (!knows(`board.field.${subject}`)) return say("board.problem.setting", { subject });
    subject = say(`board.field.${subject}`);
  }
  return say(`board.problem.${key}`, { subject, detail });
}

export function duration(seconds, round = Math.round) {
  if (seconds > 50) return say("setup.minutes", { count: Math.max(1, round(seconds / 60)) });
  return say("setup.seconds", { count: Math.max(10, 10 * round(seconds / 10)) });
}

/** Fills a wording's $usual and $most from the time that some parts of a calibration take. */
export function lasting(parts) {
  const sum = (name) => parts.reduce((total, part) => total + part[name], 0);
  return { usual: duration(sum("least_s")), most: duration(sum("most_s"), Math.ceil) };
}

export const partOf = ({ part, parts }) =>
  parts.length > 1 ? say("setup.part", { number: part + 1, count: parts.length }) : "";
