// What a run says. A message names a control in curly quotes, and the name leads to that control.

import { byId, element, idOf } from "./dom.js";
import { controls } from "./server.js";
import { reveal } from "./steps.js";

/** @import { Message } from "./types.js" */

/** These settings share the menu “Read as”. */
export const KINDS = ["two_mode", "one_mode", "features", "distances"];

/** @type {(spelled: string) => string | undefined} */
function settingSpelled(spelled) {
  const labels = (control) => [control.label, ...Object.values(control.elsewhere ?? {})];
  const has = (control) => labels(control).some((label) => spelled === label || spelled.startsWith(`${label}: `));
  return Object.keys(controls).find((name) => has(controls[name]));
}

/**
 * @param {string} setting
 * @param {string | null} [layer]
 */
export function revealSetting(setting, layer) {
  const menu = KINDS.includes(setting) ? "kind" : setting;
  const first = (start) => document.querySelector(`[id^="${start}:"]`);
  const ofFile = controls[setting]?.place === "file" ? first("role") : null;
  reveal((layer && byId(idOf(menu, layer))) || byId(`setting-${setting}`) || first(menu) || ofFile);
}

/**
 * @param {string} text
 * @returns {(Node | string)[]}
 */
export function linked(text) {
  const parts = text.split(/(“[^“”]*”)/);
  return parts.map((part, place) => {
    const setting = place % 2 ? settingSpelled(part.slice(1, -1)) : undefined;
    if (!setting) return part;
    const layer = parts[place + 1].match(/^ for '(.*?)'/)?.[1];
    return element("button.link", { type: "button", onclick: () => revealSetting(setting, layer) }, part);
  });
}

/**
 * @param {"error" | "warning" | "note" | "good"} level
 * @param {string} text
 * @param {...(Node | string)} rest
 * @returns {HTMLElement}
 */
export function message(level, text, ...rest) {
  const title = { error: "Error: ", warning: "Warning: " }[level];
  return element(`p.message.${level}`, { role: level === "error" ? "alert" : null }, title && element("b", {}, title), ...linked(text), ...rest);
}

/** @type {(messages: Message[]) => HTMLElement[]} */
export const warnings = (messages) => messages.filter(({ level }) => level === "warning").map(({ text }) => message("warning", text));

/** @type {(texts: string[]) => HTMLElement} */
export const notes = (texts) => element("ul.notes", {}, ...texts.map((text) => element("li", {}, ...linked(text))));
