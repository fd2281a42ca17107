// One layer of a file: what it was read as, and the menus that overrule that.

import { automatic, checkbox, field, menu, textBox } from "./controls.js";
import { count, element, idOf } from "./dom.js";
import { KINDS, linked } from "./messages.js";
import { act, constants, controls, decisionOn, state, valueOf } from "./server.js";

/** By the plan's word for a kind: the page's, and what the layer's items are. */
const WORDS = {
  "two-mode": ["links to items", "item"],
  "one-mode": ["links between nodes"],
  features: ["measurements", "feature"],
  distances: ["distances"],
  categories: ["categories and numbers", "column"],
  similarity: ["similarities"],
};

/** @type {() => string[]} */
const allLayers = () => state.study.files.flatMap(({ contents }) => contents?.layers ?? []);

/** @type {(setting: string) => string[]} The layers that a setting lists. */
const listedIn = (setting) => valueOf(setting) === true ? allLayers() : valueOf(setting) || [];

/** @type {(setting: string, layer: string, isListed: boolean) => string[]} */
const withLayer = (setting, layer, isListed) => [...listedIn(setting).filter((name) => name !== layer), ...isListed ? [layer] : []];

/**
 * The entries of a setting that is written VALUE or LAYER=VALUE. A comma in a layer's name ends none.
 * @param {string} setting
 * @returns {string[]}
 */
function entriesOf(setting) {
  const value = valueOf(setting);
  if (Array.isArray(value)) return value;
  const entries = [];
  for (const piece of value.split(",")) {
    const joined = `${entries.at(-1)},${piece}`;
    if (allLayers().some((layer) => layer.startsWith(joined) || joined.startsWith(`${layer}=`) && layer.startsWith(`${entries.at(-1)},`))) entries[entries.length - 1] = joined;
    else entries.push(piece);
  }
  return entries;
}

/** @type {(entry: string) => string} */
const layerIn = (entry) => entry.slice(0, Math.max(entry.lastIndexOf("="), 0));

/** @type {(setting: string, layer: string) => string} */
const valueFor = (setting, layer) => entriesOf(setting).find((entry) => layerIn(entry) === layer)?.slice(layer.length + 1) ?? "";

/** @type {(setting: string, layer: string, value: string) => string[]} */
const withValue = (setting, layer, value) => [...entriesOf(setting).filter((entry) => layerIn(entry) !== layer), ...value ? [`${layer}=${value}`] : []];

/** @type {(settings: () => Record<string, any>) => Promise<boolean>} Another change of the same list may be on its way. */
const change = (settings) => act("set", () => ({ settings: settings() }));

/**
 * The settings without anything that is said about these layers.
 * @param {string[]} layers
 * @returns {Record<string, any>}
 */
export function without(layers) {
  const settings = {};
  for (const [name, { kind }] of Object.entries(controls)) {
    if (!(name in state.study.settings)) continue;
    if (kind === "layers" || name === "only_layers") {
      const rest = listedIn(name).filter((layer) => !layers.includes(layer));
      settings[name] = rest.length ? rest : null;
    } else if (kind === "by-layer") {
      const rest = entriesOf(name).filter((entry) => !layers.includes(layerIn(entry)));
      settings[name] = rest.length ? rest : null;
    }
  }
  return settings;
}

/** @param {string} layer */
function kindMenu(layer) {
  const given = KINDS.find((kind) => listedIn(kind).includes(layer)) ?? "";
  const found = given ? undefined : WORDS[decisionOn("kind", layer)?.value]?.[0];
  const choices = KINDS.map((kind) => [kind, controls[kind].label.split(": ")[1]]);
  // What was chosen for one kind does not suit another.
  const choose = (chosen) => change(() => {
    const rest = without([layer]);
    delete rest.only_layers;
    return chosen ? { ...rest, [chosen]: withLayer(chosen, layer, true) } : rest;
  });
  return field("Read as", menu(idOf("kind", layer), [["", automatic(found)], ...choices], given, choose));
}

/**
 * @param {string} setting
 * @param {string} layer
 * @param {string[][] | null} choices Without them, the value is typed.
 * @param {string | number} [chosen] What it is when left open.
 */
function byLayer(setting, layer, choices, chosen) {
  const id = idOf(setting, layer);
  const value = valueFor(setting, layer);
  const open = automatic(value ? undefined : chosen);
  const choose = (own) => change(() => {
    const entries = withValue(setting, layer, own);
    return { [setting]: entries.length ? entries : null };
  });
  return field(controls[setting].label, choices ? menu(id, [["", open], ...choices], value, choose) : textBox(id, value, open, choose));
}

/** @param {string} layer */
function scalingMenu(layer) {
  const isUnscaled = (name) => Boolean(decisionOn("unscaled", name)) || listedIn("unscaled").includes(name);
  const choose = (value) => change(() => {
    const unscaled = allLayers().filter((name) => name === layer ? value === "as they are" : isUnscaled(name));
    return { unscaled: unscaled.length ? unscaled : ["none"] };
  });
  const choices = ["scaled", "as they are"].map((words) => [words, words]);
  return field("Columns", menu(idOf("unscaled", layer), choices, isUnscaled(layer) ? "as they are" : "scaled", choose));
}

/** @param {string} layer */
function useBox(layer) {
  const used = () => valueOf("only_layers").length ? valueOf("only_layers") : state.study.reading?.layers.map(({ name }) => name) ?? allLayers();
  const choose = (isUsed) => change(() => ({ only_layers: [...used().filter((name) => name !== layer), ...isUsed ? [layer] : []] }));
  const box = checkbox(idOf("only_layers", layer), used().includes(layer), choose);
  box.disabled = box.checked && used().length === 1;
  return element("label", {}, box, element("span.unseen", {}, "Use the layer "), element("b", {}, layer), ": ");
}

/** @param {string} layer */
function description(layer) {
  const { reading } = state.study;
  const counts = reading?.layers.find(({ name }) => name === layer);
  const [words, item] = WORDS[decisionOn("kind", layer)?.value] ?? [];
  if (!counts || !words) return "not in use";
  const items = item ? ` and ${count(counts.items, item)}` : "";
  return `${words}, with ${count(reading.nodes - counts.missing_nodes, "node")}${items}`;
}

/**
 * @param {string} layer
 * @param { {isAlone: boolean, hasFailed: boolean} } file
 * @returns {HTMLElement}
 */
export function layerRow(layer, { isAlone, hasFailed }) {
  const kind = decisionOn("kind", layer);
  const swap = checkbox(idOf("swap", layer), listedIn("swap").includes(layer), (isSwapped) => change(() => ({ swap: withLayer("swap", layer, isSwapped) })));
  const menus = [kindMenu(layer)];
  if (kind?.value === "features" || valueFor("transform", layer) || valueFor("reduce", layer)) {
    menus.push(byLayer("transform", layer, Object.entries(controls.transform.choices), decisionOn("transform", layer)?.value ?? "none"));
    menus.push(byLayer("reduce", layer, null, decisionOn("reduce", layer)?.value ?? "none"), scalingMenu(layer));
  }
  menus.push(byLayer("similarity", layer, constants.registered.similarity.map(([name]) => [name, name])), field(controls.swap.label, swap));
  const reasons = state.study.reading?.plan.filter((it) => it.layer === layer && (it === kind || it.by_preset)) ?? [];
  const reasonOf = ({ setting, value, reason }) => element("p.hint", {}, setting === "kind" ? "" : `${controls[setting]?.label.split(":")[0] ?? setting}: ${value === "yes" ? "as they are" : value}. `, ...linked(reason));
  const said = [element("p", {}, isAlone ? "Read as " : useBox(layer), description(layer), "."), ...reasons.map(reasonOf)];
  const summary = element("summary", { id: idOf("change", layer), "aria-label": `Change how ${layer} is read` }, "Change");
  return element("div.layer", { role: "group", "aria-label": `Layer ${layer}` },
    ...hasFailed ? [] : said,
    element("details", { id: idOf("menus", layer) }, summary, element("div.grid", {}, ...menus)));
}
