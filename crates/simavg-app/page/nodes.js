// The largest nodes, to untick or merge.

import { checkbox } from "./controls.js";
import { ask, byId, element, fill, idOf, number, showText } from "./dom.js";
import { act, render, state } from "./server.js";
import { noun, threshold } from "./threshold.js";

const MOST_SHOWN = 100;

/** @type {() => string | null} */
const kind = () => state.study.reading.corpus?.unit ?? null;

/** @type {(label: string, by: string, size: number) => Promise<boolean>} */
const correct = (label, by, size) => act("correct", { correction: { kind: kind(), label, by, size, is_made: true } });

/**
 * @param {string} label
 * @param {number} size
 */
async function merge(label, size) {
  byId("merge-title").textContent = `Merge “${label}”`;
  byId("merge-target").value = "";
  const others = state.study.reading.largest_nodes.filter(([other]) => other !== label);
  byId("node-names").replaceChildren(...others.map(([value]) => element("option", { value })));
  const by = await ask("merge-dialog") ? byId("merge-target").value.trim() : "";
  if (by && by !== label) correct(label, by, size);
}

/** @param { {label: string, size: number, isKept: boolean} } node */
function row({ label, size, isKept }) {
  const keep = (isTicked) => isTicked ? act("uncorrect", { kind: kind(), label }) : correct(label, "", size);
  const unit = kind() ? "papers" : "links";
  return element("li", {},
    element("label", {}, checkbox(idOf("keep", label), isKept, keep), label),
    kind() !== "papers" && element("span.hint", { title: unit }, number(size), element("span.unseen", {}, ` ${unit}`)),
    element("button.quiet", { id: idOf("merge", label), disabled: !isKept, "aria-label": `Merge ${label}`, onclick: () => merge(label, size) }, "Merge"));
}

export function showNodes() {
  const { reading, dropped } = state.study;
  byId("nodes").hidden = !reading?.largest_nodes.length;
  if (byId("nodes").hidden) return;
  showText("nodes-heading", kind() === "papers" ? "Papers" : `Largest ${noun()}`);
  const remark = { papers: "", none: "The numbers are links. An item of the same name is changed too." }[kind() ?? "none"] ?? "The numbers are papers.";
  showText("nodes-hint", `Untick one to leave it out, or merge it with another. ${remark}`);
  const own = new Map(dropped.filter((it) => it.kind === kind()).map(({ label, size }) => [label, size]));
  const all = [...new Map([...reading.largest_nodes, ...own])].map(([label, size]) => ({ label, size, isKept: !own.has(label) }));
  const query = byId("node-search").value.trim().toLowerCase();
  // A search also finds those below the threshold, since a merge can lift them over it.
  const shown = all.filter(({ label, size }) => query ? label.toLowerCase().includes(query) : size >= threshold())
    .sort((a, b) => b.size - a.size || (a.label < b.label ? -1 : 1));
  const rest = shown.length > MOST_SHOWN ? "Search to find others." : !shown.length && `None of the ${number(all.length)} largest is found.`;
  const first = shown.slice(0, MOST_SHOWN);
  fill("node-list", [first, rest], () => [...first.map(row), rest && element("li.hint", {}, rest)]);
}

byId("node-search").oninput = render;
byId("merge-cancel").onclick = () => byId("merge-dialog").close();
