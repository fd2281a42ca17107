// The first screen: the files, and what each was read as.

import { controlsAt, menu } from "./controls.js";
import { byId, count, element, fill, idOf, number } from "./dom.js";
import { layerRow, without } from "./layers.js";
import { linked, message, notes, warnings } from "./messages.js";
import { act, set, state } from "./server.js";

/** @import { Corpus, Entry } from "./types.js" */

const ROLES = [["layers", "data"], ["attributes", "attributes"], ["node_list", "list of nodes"], ["thesaurus", "thesaurus"], ["unused", "nothing"]];
const MEANINGS = {
  attributes: "Its columns describe the nodes. They can colour the map, and do not change it.",
  node_list: "Only the nodes that it lists are mapped.",
  thesaurus: "It merges and drops names.",
  summary: "It holds the settings of an earlier run.",
  unused: "It is not used.",
};

/** @type {(bytes: number) => string} */
const size = (bytes) => bytes < 1e6 ? `${Math.ceil(bytes / 1e3)} kB` : `${number(Math.round(bytes / 1e5) / 10)} MB`;

/** @type {(file: Entry) => string[]} A file that has not been read would have a layer of its own name. */
const layersOf = ({ name, contents }) => contents?.layers ?? [name.replace(/\.gz$/i, "").replace(/(.)\.[^.]*$/, "$1")];

/**
 * A setting that names a layer which has gone would stop every run.
 * @param {Entry} file
 * @param {string} action
 * @param {object} details
 */
async function takeAway(file, action, details) {
  const settings = without(layersOf(file));
  if (await act(action, { file: file.name, ...details }) && file.role === "layers" && state.study.files.length && Object.keys(settings).length) set(settings);
}

/** @param {Entry} file */
function contentsOf(file) {
  const { fault } = state.study;
  const hasFailed = fault?.file === file.name;
  const said = hasFailed ? [message("error", fault.text)] : [];
  if (file.role !== "layers") return [element("p.hint", {}, MEANINGS[file.role], " ", ...linked(file.reason ?? "")), ...said];
  if (!file.contents && !hasFailed) return [element("p.hint", {}, state.pending.includes("read") ? "Reading…" : "It has not been read yet.")];
  const records = Object.entries(file.contents?.records ?? {}).map(([database, all]) => `${count(all, "record")} from ${database}`);
  const layers = layersOf(file);
  if (records.length) said.unshift(element("p", {}, `Read as an export: ${records.join(", ")}.`));
  else if (!layers.length) said.unshift(element("p", {}, "Read as a part of another file."));
  return [...said, ...layers.map((layer) => layerRow(layer, { isAlone: layers.length === 1, hasFailed }))];
}

/** @param {Entry} file */
function fileCard(file) {
  const roles = menu(idOf("role", file.name), ROLES, file.role, (role) => takeAway(file, "use", { role }));
  roles.ariaLabel = `Use ${file.name} as`;
  const remove = element("button.quiet", { id: idOf("remove", file.name), "aria-label": `Remove ${file.name}`, onclick: () => takeAway(file, "remove", {}) }, "Remove");
  return element(`li.card.file${state.study.fault?.file === file.name ? ".failed" : ""}`, {},
    element("div.line", {}, element("h2", {}, file.name), element("span.hint", {}, size(file.bytes)),
      element("div.line.end", {}, file.role !== "summary" && element("label.hint", {}, "Use as ", roles), remove)),
    ...contentsOf(file));
}

/** @param {Corpus} corpus */
function corpusCard({ records, papers, papers_by_year: byYear, papers_with: papersWith, years }) {
  // Rounded down, so that 100% means all.
  const share = (field) => [`${Math.floor(100 * papersWith[field] / papers)}%`, `have ${field}`];
  const facts = [
    [number(records), "records"],
    !years && [number(records - papers), "duplicates joined"],
    [number(papers), years ? "papers in the chosen years" : "papers"],
    byYear.length && [`${byYear[0][0]}–${byYear.at(-1)[0]}`, "years"],
    ...["references", "keywords", "abstracts"].map(share),
  ];
  const fact = ([value, words]) => element("div", {}, element("dt.hint", {}, words), element("dd", {}, value));
  return element("dl.card.facts", { "aria-label": "The exports together" }, ...facts.filter(Boolean).map(fact));
}

function messagesOfReading() {
  const { reading, fault, missing } = state.study;
  if (missing) return [message("note", `To restore this study, add: ${missing.join(", ")}.`)];
  if (fault) return fault.file === null ? [message("error", fault.text)] : [];
  const guesses = reading?.messages.filter(({ level }) => level === "guess").map(({ text }) => text) ?? [];
  const summary = element("summary", { id: "guesses-summary" }, `What was guessed or left out (${guesses.length})`);
  return [...warnings(reading?.messages ?? []), guesses.length > 0 && element("details.card", { id: "guesses" }, summary, notes(guesses))];
}

export function showFiles() {
  const { files, reading, fault, missing, settings } = state.study;
  byId("drop").classList.toggle("small", files.length > 0);
  byId("choose-files").classList.toggle("primary", !files.length);
  for (const id of ["welcome", "sample"]) byId(id).hidden = files.length > 0;
  byId("reading-settings").hidden = !files.length;
  const corpus = fault?.task === "read" ? null : reading?.corpus;
  fill("corpus", corpus ?? null, () => [corpus && corpusCard(corpus)]);
  fill("file-messages", [reading?.messages, fault, missing], messagesOfReading);
  const isUnread = files.some(({ contents }) => !contents) && state.pending.includes("read");
  fill("file-list", [files, reading?.plan, reading?.layers, fault, settings, isUnread], () => files.map(fileCard));
  fill("reading-controls", settings, () => [element("p.hint", {}, "These apply to all files. Leave them open unless a file is misread."), controlsAt("reading")]);
}
