// The controls of the settings that controls.json lists.

import { element } from "./dom.js";
import { constants, controls, decisionOn, set, valueOf } from "./server.js";

/**
 * A control under its label.
 * @param {string} label
 * @param {HTMLInputElement} input
 * @param {string} [help]
 * @returns {HTMLElement}
 */
export function field(label, input, help) {
  const hint = help && element("p.hint", { id: `${input.id}-help` }, help);
  if (hint) input.setAttribute("aria-describedby", hint.id);
  if (input.type === "checkbox") return element("div.field.switch", {}, element("label", {}, input, " ", label), hint);
  return element("div.field", {}, element("label", { htmlFor: input.id }, label), input, hint);
}

/**
 * @param {string} id
 * @param {string[][]} choices Values with their words.
 * @param {string} value It is added to the choices if they lack it.
 * @param {(value: string) => void} choose
 * @returns {any}
 */
export function menu(id, choices, value, choose) {
  const all = choices.some(([known]) => known === value) ? choices : [...choices, [value, value]];
  const made = element("select", { id, value }, ...all.map(([own, words]) => element("option", { value: own }, words)));
  made.onchange = () => choose(made.value);
  return made;
}

/** @type {(id: string, checked: boolean, choose: (checked: boolean) => void) => any} */
export function checkbox(id, checked, choose) {
  const made = element("input", { id, type: "checkbox", checked });
  made.onchange = () => choose(made.checked);
  return made;
}

/** @type {(id: string, value: string, placeholder: string, choose: (text: string) => Promise<boolean>) => any} */
export function textBox(id, value, placeholder, choose) {
  const made = element("input", { id, type: "text", defaultValue: value, placeholder, autocomplete: "off", spellcheck: false });
  made.onchange = async () => {
    if (!await choose(made.value.trim())) made.value = value;
  };
  return made;
}

/** @type {(chosen?: string | number) => string} */
export const automatic = (chosen) => chosen === undefined ? "automatic" : `automatic: ${chosen}`;

/**
 * A setting's value as a user would type it.
 * @param {any} value
 * @returns {string}
 */
export function typed(value) {
  if (value === null || Array.isArray(value) || typeof value !== "object") return value === "\t" ? "tab" : String(value ?? "");
  return Object.entries(value).map(([name, own]) => `${name}=${own}`).join(",");
}

/**
 * @param {string} name
 * @returns {HTMLElement}
 */
function controlOf(name) {
  const { label, kind, help, choices } = controls[name];
  const id = `setting-${name}`;
  const usual = constants.defaults[name];
  const isOpen = usual === null || usual === "auto";
  const chosen = automatic(decisionOn(name)?.value);
  const choose = (value) => set({ [name]: value === "" ? null : value });
  if (kind === "switch") return field(label, checkbox(id, valueOf(name), choose), help);
  if (kind === "choice") {
    const named = Object.entries(choices).filter(([value]) => value !== usual || !isOpen);
    const value = valueOf(name) === usual && isOpen ? "" : valueOf(name);
    return field(label, menu(id, isOpen ? [["", chosen], ...named] : named, value, choose), help);
  }
  const isEmptyByDefault = ["rank", "color_by", "size_by"].includes(name) || !isOpen;
  const value = typed(valueOf(name)) === typed(usual) ? "" : typed(valueOf(name));
  const box = textBox(id, value, isEmptyByDefault ? typed(usual) : chosen, choose);
  const made = field(label, box, help);
  if (constants.registered[name]) {
    // These names may take a parameter, so they are offered and not enforced.
    made.append(element("datalist", { id: `${id}-names` }, ...constants.registered[name].map(([own, about]) => element("option", { value: own }, about))));
    box.setAttribute("list", `${id}-names`);
  }
  return made;
}

/** @type {(place: string) => HTMLElement} The controls that have this place. */
export const controlsAt = (place) => element("div.grid", {}, ...Object.keys(controls).filter((name) => controls[name].place === place).map(controlOf));
