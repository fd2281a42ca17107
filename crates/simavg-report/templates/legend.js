// The legend, for the page and for a saved figure. An entry is [colour, text, community].

const NARROWEST_COLUMN_EMS = 26;
const nameOf = (number) => data.communities[number - 1]?.name ?? "";
const communityEntries = () => data.legend.map(([number, colour, name, nodes]) =>
  [colour, number ? `${number}. ${nameOf(number)} (${nodes})` : `${name} (${nodes})`, number]);
let legendEntries = communityEntries;

function wrap(text, ems) {
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    if (lines.length && emsOf(`${lines.at(-1)} ${word}`) <= ems) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}

// The entries in as many columns as fit, and the remarks below. Returns the group and its height.
/** @returns {[SVGElement, number]} */
function drawLegend(width, font, remarks = "") {
  const entries = legendEntries();
  const widest = Math.min(Math.max(...entries.map(([, text]) => emsOf(text)), 0) + 3, NARROWEST_COLUMN_EMS);
  const columns = Math.max(Math.floor(width / font / widest), 1);
  const [perColumn, row] = [Math.ceil(entries.length / columns), 1.45 * font];
  const group = shape("g", { class: "names", "font-size": font, "font-family": svg.getAttribute("font-family"), fill: "#1c2127" });
  let [y, bottom] = [0, 0];
  entries.forEach(([colour, text, number], at) => {
    const x = Math.floor(at / perColumn) * width / columns;
    if (at % perColumn === 0) y = 0;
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
  const [group, height] = drawLegend(width, 13);
  byId("legend").replaceChildren(shape("svg", { width: "100%", height }, group));
}
addEventListener("resize", showLegend);
