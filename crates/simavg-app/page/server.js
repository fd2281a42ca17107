// The page's copy of the study, and its requests. The server holds all that matters, so a reload loses nothing.

import { byId, element } from "./dom.js";

/** @import { Control, State } from "./types.js" */

const PAUSE = { working: 120, idle: 1500 };
const GONE = "simavg has ended, or has been started again with another address. This page no longer works.";

/**
 * @param {string} address
 * @param {RequestInit} options
 * @returns {Promise<Response>}
 */
export async function request(address, options = {}) {
  // Under the page's own policy, a browser may hide the origin that the server checks.
  const response = await fetch(address, { ...options, referrerPolicy: "same-origin" }).catch(() => null);
  if (!response || response.status === 403) throw new Error(GONE);
  if (!response.ok) throw new Error(await response.text());
  return response;
}

/** @type {(address: string, options?: RequestInit) => Promise<any>} */
export const json = async (address, options) => (await request(address, options)).json();

/** @type { {largest_file: number, most_files: number, defaults: Record<string, any>, registered: Record<string, string[][]>} } */
export const constants = await json("constants");
/** @type {Record<string, Control>} */
export const controls = await json("page/controls.json");
/** @type {State} */
export const state = await json("state");

/** @type {(() => void)[]} */
export const observers = [];
let lastAction = Promise.resolve(true);
let unanswered = 0;
let nextPoll = 0;

export function render() {
  for (const observer of observers) observer();
}

/**
 * @param {string | null} text
 * @param {"error" | "note"} level
 */
export function alertOf(text, level = "error") {
  if (text && byId("alerts").firstChild?.firstChild.textContent === text) return;
  const close = element("button.quiet", { onclick: () => alertOf(null) }, "Close");
  byId("alerts").replaceChildren(...text ? [element(`p.message.${level}`, {}, element("span", {}, text), close)] : []);
}

/** @param {State} answer */
function take(answer) {
  // Answers may overtake each other.
  if (answer.revision >= state.revision) Object.assign(state, answer);
  if (byId("alerts").textContent.startsWith(GONE)) alertOf(null);
  render();
}

export function pollSoon() {
  clearTimeout(nextPoll);
  nextPoll = setTimeout(async () => {
    await json(`state?revision=${state.revision}`).then(take, (fault) => alertOf(fault.message));
    pollSoon();
  }, state.pending.length ? PAUSE.working : PAUSE.idle);
}

/**
 * Actions go to the server in the order in which they were asked for.
 * @param {string} name
 * @param {object | (() => object)} details A function is called when the earlier actions are done.
 * @returns {Promise<boolean>} Whether it was carried out.
 */
export function act(name, details = {}) {
  unanswered += 1;
  lastAction = lastAction.then(async () => {
    const body = JSON.stringify({ do: name, ...typeof details === "function" ? details() : details });
    try {
      const answer = await json("action", { method: "POST", headers: { "Content-Type": "application/json" }, body });
      if (name !== "run") alertOf(null);
      take(answer);
      pollSoon();
      return true;
    } catch (fault) {
      alertOf(fault.message);
      render();
      return false;
    } finally {
      unanswered -= 1;
    }
  });
  return lastAction;
}

/** @type {() => Promise<boolean>} Waits for the actions that are on their way, and tells whether the last succeeded. */
export const settled = async () => !unanswered || lastAction;

/** @type {(settings: Record<string, any>) => Promise<boolean>} */
export const set = (settings) => act("set", { settings });

/** @type {(name: string) => any} */
export const valueOf = (name) => state.study.settings[name] ?? constants.defaults[name];

/** @type {(setting: string, layer?: string | null) => import("./types.js").Decision | undefined} */
export const decisionOn = (setting, layer = null) =>
  state.study.reading?.plan.find((decision) => decision.setting === setting && decision.layer === layer);
