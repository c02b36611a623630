// What several panels need to know of the errand.

import { latest } from "../core/bus.js";
import { knows, say } from "../core/words.js";

export const isUnderWay = () =>
  ["executing", "checking_in", "stopping"].includes(latest.get("DialogueStatus")?.state);

/** What a carer can do about the reason for a failure. */
export const remedy = (reason) =>
  say(knows(`remedy.${reason}`) ? `remedy.${reason}` : "remedy.other");
