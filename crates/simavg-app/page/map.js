// The second screen, apart from the threshold and the lists: what was chosen, and all other settings.

import { checkbox, controlsAt, typed } from "./controls.js";
import { count, element, fill, idOf } from "./dom.js";
import { linked, message, revealSetting, warnings } from "./messages.js";
import { act, controls, set, state, valueOf } from "./server.js";

/** @import { Decision } from "./types.js" */

const GROUPS = ["Mean", "Network and communities", "Nodes and layers", "Exports", "Solver"];
/** The screen shows these in any case, if there is a corpus. */
const IN_PLAIN_SIGHT = ["unit", "years", "min_papers"];
const MOST_LAYERS_LISTED = 12;

/** @type {(setting: string) => string} */
const labelOf = (setting) => setting === "kind" ? "Read as" : controls[setting]?.label ?? setting;

/** @type {(setting: string, value: any) => string} */
function inWords(setting, value) {
  const words = controls[setting]?.choices?.[value] ?? typed(value).replaceAll(",", ", ");
  if (value === true || value === "yes" && setting === "unscaled") return labelOf(setting);
  return controls[setting]?.kind === "layers" ? `${labelOf(setting)}, for ${words}` : `${labelOf(setting)}: ${words}`;
}

/** @param {Decision} decision */
function automaticChoice({ setting, layer, value, reason }) {
  const title = inWords(setting, setting === "kind" ? "measurements" : value) + (layer ? `, for ${layer}` : "");
  return element("li.choice", {}, element("p", {}, title), element("p.hint", {}, ...linked(reason)));
}

/** @param {string} setting */
function ownChoice(setting) {
  const words = inWords(setting, valueOf(setting));
  const reset = () => set({ [setting]: setting === "preset" ? "auto" : null });
  return element("li.choice.line", {},
    element("button.link", { onclick: () => revealSetting(setting) }, words),
    element("button.quiet.end", { id: idOf("reset", setting), "aria-label": `Undo ${words}`, onclick: reset }, "Undo"));
}

function choices() {
  const { reading, settings } = state.study;
  const own = Object.keys(settings).filter((name) => name !== "preset" && !(reading?.corpus && IN_PLAIN_SIGHT.includes(name)));
  if (settings.preset !== "auto") own.push("preset");
  const chosen = reading?.plan.filter((it) => it.by_preset && !(it.setting === "min_papers" && typeof settings.min_papers === "number")) ?? [];
  // What concerns the data comes before what concerns the solver.
  const isOfRun = ({ setting }) => Number(["route", "edges"].includes(setting));
  chosen.sort((a, b) => isOfRun(a) - isOfRun(b));
  const card = (title, items) => items.length > 0 && element("div.card", {}, element("h2", {}, title), element("ul", {}, ...items));
  return [card("Your choices", own.map(ownChoice)), card("Chosen from your data", chosen.map(automaticChoice))];
}

function fieldBoxes() {
  const fields = () => valueOf("fields").length ? valueOf("fields") : state.study.reading?.corpus?.fields ?? [];
  const box = ([name, words]) => {
    const choose = (isUsed) => act("set", () => ({ settings: { fields: [...fields().filter((other) => other !== name), ...isUsed ? [name] : []] } }));
    return element("label", {}, checkbox(idOf("fields", name), fields().includes(name), choose), " ", words);
  };
  return element("fieldset", {}, element("legend.heading", {}, controls.fields.label), element("p.hint", {}, "Two nodes are alike if their papers share these."),
    element("div.grid", {}, ...Object.entries(controls.unit.choices).map(box)));
}

function overlap() {
  const { corpus, nodes, layers } = state.study.reading;
  const line = ({ name, missing_nodes: missing }) => element("li.hint", {}, element("b", {}, name), missing ? ` lacks ${count(missing, "node")}.` : " has all of them.");
  const rest = layers.length - MOST_LAYERS_LISTED;
  if (corpus || !nodes) return [];
  return [element("ul", {}, ...layers.slice(0, MOST_LAYERS_LISTED).map(line), rest > 0 && element("li.hint", {}, `And ${count(rest, "other layer")}.`))];
}

export function showMap() {
  const { reading, settings, fault } = state.study;
  const hasCorpus = !reading || Boolean(reading.corpus);
  // The forecast is that of the reading's own threshold.
  const isForecastTrue = !reading?.corpus || typeof settings.min_papers !== "number" || settings.min_papers === reading.corpus.min_papers;
  const forecast = isForecastTrue ? reading?.forecast ?? [] : [];
  fill("map-messages", [fault, reading?.messages, forecast], () => fault ? [message("error", fault.text)]
    : [...warnings(reading?.messages ?? []), ...forecast.map((text) => message("note", text))]);
  fill("overlap", [reading?.layers, hasCorpus], () => reading ? overlap() : []);
  fill("choices", [reading?.plan, settings], choices);
  fill("fields", [hasCorpus, settings.fields, reading?.corpus?.fields], () => [hasCorpus && fieldBoxes()]);
  const groups = GROUPS.filter((group) => hasCorpus || group !== "Exports");
  fill("other-controls", [settings, reading?.plan, groups], () => groups.flatMap((group) => [element("h3", {}, group), controlsAt(group)]));
}
