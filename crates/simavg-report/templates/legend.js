// The legend, for the page and for a saved figure. An entry is [colour, text, community].

const NARROWEST_COLUMN_EMS = 26;
const nameOf = (number) => data.communities[number - 1]?.name ?? "";
const communityEntries = () => data.legend.map(([number, colour, name, nodes]) =>
  [colour, number ? `${number}. ${nameOf(number)} (${nodes})` : `${name} (${nodes})`, number]);
/** @typedef { {entries: any[][], title?: string, ticks?: {value: number, text: string}[]} } Key */
/** @type {() => Key} */
let mapKey = () => ({ entries: communityEntries() });

/**
 * Drawn in slices, since not every program knows gradients.
 * @param { {text: string}[] } ticks
 * @param {number} width
 * @param {number} top
 * @param {number} font
 * @returns {SVGElement}
 */
function colourBar(ticks, width, top, font) {
  const SLICES = 96;
  const left = 2.4 * font;
  const length = Math.min(32 * font, width - 2 * left);
  const bar = shape("g", { class: "colour-bar", "shape-rendering": "crispEdges" });
  for (let slice = 0; slice < SLICES; slice++) {
    bar.append(shape("rect", { x: left + slice * length / SLICES, y: top, width: length / SLICES + 0.5, height: font, fill: ramp((slice + 0.5) / SLICES) }));
  }
  const isCrowded = ticks.some(({ text }) => (emsOf(text) + 0.3) * font > length / (ticks.length - 1));
  for (const [place, { text }] of ticks.entries()) {
    const x = left + place * length / (ticks.length - 1);
    if (isCrowded && place > 0 && place < ticks.length - 1) continue;
    bar.append(shape("path", { d: `M${x} ${top + font}v4`, stroke: "#1c2127" }), shape("text", { x, y: top + 2.25 * font, "text-anchor": "middle" }, text));
  }
  return bar;
}

/**
 * Any title and colour bar, the entries in as many columns as fit, and the remarks below.
 * @param {Key} key
 * @param {number} width
 * @param {number} font
 * @returns {[SVGElement, number]} The group and its height.
 */
function drawLegend({ entries, title, ticks }, width, font, remarks = "") {
  const widest = Math.min(Math.max(...entries.map(([, text]) => emsOf(text)), 0) + 3, NARROWEST_COLUMN_EMS);
  const columns = Math.max(Math.floor(width / font / widest), 1);
  const [perColumn, row] = [Math.ceil(entries.length / columns), 1.45 * font];
  const group = shape("g", { class: "names", "font-size": font, "font-family": FONT_FAMILY, fill: "#1c2127" });
  let top = 0;
  for (const line of wrap(title ?? "", width / font)) group.append(shape("text", { y: (top += row) - 0.25 * font }, line));
  if (ticks) {
    group.append(colourBar(ticks, width, top + 0.2 * font, font));
    top += 2 * row;
  }
  let [y, bottom] = [top, top];
  entries.forEach(([colour, text, number], at) => {
    const x = Math.floor(at / perColumn) * width / columns;
    if (at % perColumn === 0) y = top;
    const entry = shape("g", {}, shape("rect", { x, y: y + 0.35 * font, width: font, height: font, rx: font / 2, fill: colour }));
    for (const line of wrap(text, width / columns / font - 2)) entry.append(shape("text", { x: x + 1.4 * font, y: (y += row) - 0.25 * font }, line));
    if (number) entry.onclick = () => showCommunity(number);
    group.append(entry);
    bottom = Math.max(bottom, y);
  });
  for (const line of wrap(remarks, width / font)) group.append(shape("text", { y: bottom += row, fill: "#555e6b" }, line));
  return [group, bottom + font / 2];
}

function showLegend() {
  const width = byId("legend").clientWidth;
  const [group, height] = drawLegend(mapKey(), width, 13);
  byId("legend").replaceChildren(shape("svg", { width: "100%", height }, group));
}
addEventListener("resize", showLegend);
