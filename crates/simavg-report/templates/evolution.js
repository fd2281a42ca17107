// Renaming the communities of an alluvial diagram, and saving it.

const BLOCK_TEXT = { font: 15, smallestFont: 6, line: 1.2, inset: 6 };
const alluvial = document.querySelector(".alluvial");

/** Each drawn community, with its own name and the texts that show that. */
const blocks = [...alluvial.querySelectorAll(".period")].flatMap((column, place) => [...column.children].map((group) => {
  const { period, names, sizes } = data.periods[place];
  const number = Number(group.getAttribute("data-community"));
  const own = names[number - 1] ?? "";
  return { group, period, number, nodes: sizes[number - 1], own, name: own, texts: [...group.querySelectorAll("text")] };
}));
/** @typedef {typeof blocks[number]} Block */
const KEY_OF_BLOCKS = storageKey(data.periods);

/**
 * The text gets smaller until it fits the room of the block, so that it never reaches a ribbon.
 * @param {Block} block
 * @returns {SVGElement[]}
 */
function fittedName({ group, number, name, nodes }) {
  const [x, y, width, height] = ["x", "y", "width", "height"].map((side) => Number(group.querySelector("rect").getAttribute(side)));
  const { line, inset, smallestFont } = BLOCK_TEXT;
  const room = Number(group.getAttribute("data-room"));
  let font = BLOCK_TEXT.font;
  const ems = () => (width - 2 * inset) / font;
  const lines = () => wrap(`${number}. ${name} (${nodes})`, ems());
  while (font > smallestFont && (lines().length * line * font > room + 0.1 || lines().some((text) => emsOf(text) > ems()))) font -= 0.5;
  const shown = lines().slice(0, Math.floor((room + 0.1) / line / font));
  const tall = shown.length * line * font;
  const top = group.getAttribute("data-inside") === "true" ? y + (height - tall) / 2 : y - tall;
  return shown.map((text, place) => {
    const squeezed = emsOf(text) > ems() ? { textLength: width - 2 * inset, lengthAdjust: "spacingAndGlyphs" } : {};
    return shape("text", { x: x + inset, y: top + ((place + 0.5) * line + 0.35) * font, "font-size": font, ...squeezed }, text);
  });
}

/**
 * An empty name brings back the community's own.
 * @param {Block} block
 * @param {string} typed
 */
function renameBlock(block, typed) {
  block.name = printable(typed) || block.own;
  const rect = block.group.querySelector("rect");
  rect.firstChild.textContent = `${block.number}. ${block.name}: ${block.nodes} nodes`;
  block.group.replaceChildren(rect, ...block.name === block.own ? block.texts : fittedName(block));
  byId("save-names").hidden = false;
}

/** @param {Block} block */
function chooseBlock(block) {
  byId("renaming").hidden = false;
  byId("renamed").textContent = `Name of ${block.number} in ${block.period}`;
  byId("rename").value = block.name;
  byId("rename").oninput = () => {
    renameBlock(block, byId("rename").value);
    storeNames(KEY_OF_BLOCKS, blocks.map(({ name }) => name));
  };
  byId("rename").focus();
}

for (const block of blocks) block.group.addEventListener("click", () => chooseBlock(block));
for (const [place, name] of storedNames(KEY_OF_BLOCKS).entries()) {
  if (name !== blocks[place].own) renameBlock(blocks[place], name);
}
byId("save-svg").onclick = () => saveSvg("alluvial", alluvial);
byId("save-png").onclick = () => savePng("alluvial", alluvial);
byId("save-names").onclick = () => saveCsv("names.csv", "period,community,name", blocks.map(({ period, number, name }) => [period, number, name]));
