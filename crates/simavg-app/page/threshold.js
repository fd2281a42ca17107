// The nodes of a corpus: their unit, their years, and the threshold with its count.

import { field, menu } from "./controls.js";
import { byId, count, fill, number, showText, showValue } from "./dom.js";
import { controls, render, set, state, valueOf } from "./server.js";

/** The slider ends where so few nodes are left. The field beside it goes further. */
const FEWEST_NODES = 20;
/** The settings that suit one unit alone. */
const OF_UNIT = { min_papers: null, fields: null, only_layers: null, groups: null, color_by: null, size_by: null };

/** @type {number | null} A threshold that the server has not confirmed yet. */
let moved = null;

/** @returns {number} */
export function threshold() {
  const { corpus } = state.study.reading ?? {};
  if (!corpus || corpus.unit === "papers") return 1;
  return moved ?? (typeof valueOf("min_papers") === "number" ? Math.max(valueOf("min_papers"), 1) : corpus.min_papers);
}

/** @returns {string} What the nodes are, in the plural. */
export function noun() {
  const unit = state.study.reading?.corpus?.unit;
  return unit ? controls.unit.choices[unit].toLowerCase().replace(/ of .*/, "") : "nodes";
}

/** @type {(least: number) => number} */
const leftBy = (least) => state.study.reading.nodes_by_papers.reduce((sum, [papers, nodes]) => papers >= least ? sum + nodes : sum, 0);

/** @returns {string} */
export function nodesInWords() {
  const { corpus, nodes, layers } = state.study.reading;
  if (!corpus) return `${count(nodes, "node")} in ${count(layers.length, "layer")}`;
  const [left, all] = [leftBy(threshold()), leftBy(1)];
  return left === all ? `${number(all)} ${noun()}` : `${number(left)} of ${number(all)} ${noun()}`;
}

function showYears() {
  const [first = "", last = first] = valueOf("years")?.split("-") ?? [];
  showValue("setting-years", first);
  showValue("last-year", last);
  const { years, papers_by_year: byYear = [] } = state.study.reading?.corpus ?? {};
  byId("setting-years").placeholder = (years ? null : byYear[0]?.[0]) ?? "first";
  byId("last-year").placeholder = (years ? null : byYear.at(-1)?.[0]) ?? "last";
}

export function showThreshold() {
  const { reading, files, fault } = state.study;
  const hasCorpus = reading ? Boolean(reading.corpus) : files.length > 0;
  byId("of-corpus").hidden = !hasCorpus;
  const choose = (unit) => set({ unit, ...OF_UNIT });
  fill("unit", valueOf("unit"), () => [field(controls.unit.label, menu("setting-unit", Object.entries(controls.unit.choices), valueOf("unit"), choose))]);
  showYears();
  byId("threshold").hidden = valueOf("unit") === "papers";
  byId("automatic-threshold").disabled = valueOf("min_papers") === null;
  byId("count").classList.toggle("waiting", state.pending.includes("read"));
  showText("count", reading && fault?.task !== "read" ? nodesInWords() : "");
  const few = reading?.nodes_by_papers.findLast(([papers]) => leftBy(papers) >= FEWEST_NODES)?.[0] ?? 1;
  if (document.activeElement !== byId("slider")) byId("slider").max = Math.max(few, threshold(), 5);
  showValue("slider", threshold());
  showValue("setting-min_papers", threshold());
}

for (const input of [byId("slider"), byId("setting-min_papers")]) {
  input.oninput = () => {
    moved = input.validity.valid && input.value ? Number(input.value) : null;
    render();
  };
  input.onchange = async () => {
    const sent = moved;
    await set({ min_papers: input.value || null });
    if (moved === sent) moved = null;
    render();
  };
}
byId("automatic-threshold").onclick = () => set({ min_papers: null });
for (const input of [byId("setting-years"), byId("last-year")]) {
  input.onchange = () => {
    const years = `${byId("setting-years").value.trim()}-${byId("last-year").value.trim()}`;
    set({ years: years === "-" ? null : years });
  };
}
