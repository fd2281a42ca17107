// The names that the user or the reading has merged or dropped. Each can be undone.

import { byId, count, element, fill, idOf, number, showText } from "./dom.js";
import { act, controls, json, render, state } from "./server.js";

/** @typedef {import("./types.js").Correction & {evidence: string | null}} Listed The user's own have no evidence. */

let lastAsked = "";

/** @param {Listed} merge */
function row({ kind, label, by, is_made: isMade, evidence }) {
  const words = !isMade ? " is kept apart from " : by ? " joins " : " is left out";
  const undo = () => evidence ? act("correct", { correction: { kind, label, by, is_made: false } }) : act("uncorrect", { kind, label });
  return element("li", {},
    element("span", {}, element("b", {}, label), words, element("b", {}, by)),
    element("span.hint", {}, kind && `${controls.unit.choices[kind]}: `, evidence ?? "your choice"),
    element("button.quiet", { id: idOf("undo", kind ?? "", label), "aria-label": `Undo: ${label}${words}${by}`, onclick: undo }, "Undo"));
}

export async function showMerges() {
  const { reading, corrections } = state.study;
  byId("merges").hidden = !reading?.merges && !corrections;
  showText("merge-count", corrections ? `with ${count(corrections, "correction")} of yours` : number(reading?.merges ?? 0));
  const address = `merges?${new URLSearchParams({ text: byId("merge-search").value })}`;
  const asked = `${state.revision} ${address}`;
  if (!byId("merges").open || asked === lastAsked) return;
  lastAsked = asked;
  /** @type { {listed: Listed[], matching: number} | null } */
  const found = await json(address).catch(() => null);
  if (!found || asked !== lastAsked) return;
  const part = found.matching > found.listed.length ? `These are ${found.listed.length} of ${number(found.matching)}. ` : found.matching ? "" : "None is found. ";
  showText("merge-hint", `${part}Your corrections are saved as a thesaurus in “Download all”.`);
  fill("merge-list", found.listed, () => found.listed.map(row));
}

byId("merges").ontoggle = render;
byId("merge-search").oninput = render;
