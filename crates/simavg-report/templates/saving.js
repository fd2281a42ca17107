// The whole map as a file, in the chosen colours and sizes: 1,000 units wide with text of 15, as network.svg is.

const FIGURE = { width: 1000, font: 15, padding: 12 };

/**
 * The map as it is with nothing selected and no zoom. The page is back as it was before anything is painted.
 * @param {number} font The size of the labels, in the map's units.
 * @returns {Element}
 */
function copyOfMap(font) {
  const before = { view, focused };
  focused = [];
  show([...home]);
  placeLabels(inTurns, home, font);
  const copy = /** @type {Element} */ (svg.cloneNode(true));
  focused = before.focused;
  show(before.view);
  for (const part of copy.querySelectorAll("[display=none], .spokes")) part.remove();
  for (const part of [copy, ...copy.querySelectorAll("circle")]) part.removeAttribute("class");
  // What the page's style sheet does must be written into a figure that stands alone.
  if (svg.classList.contains("recoloured")) {
    for (const edge of copy.querySelectorAll(".edges path")) edge.setAttribute("stroke", getComputedStyle(edges[0]).stroke);
  }
  return copy;
}

/** @returns {string} */
function remarks() {
  const hidden = edges.filter((edge) => edge.getAttribute("display") === "none").length;
  const weak = hidden ? ` Hidden: the ${hidden} weakest lines.` : "";
  return `${byId("size-remark").textContent} ${byId("omissions").textContent}${weak}`;
}

/** @returns {SVGElement} */
function figure() {
  const { width, font, padding } = FIGURE;
  const top = Math.round(width * home[3] / home[2]);
  const map = copyOfMap(font * home[2] / width);
  Object.entries({ width, height: top }).forEach(([name, value]) => map.setAttribute(name, String(value)));
  const [legend, below] = drawLegend(mapKey(), width - 2 * padding, font, remarks());
  legend.setAttribute("transform", `translate(${padding} ${top})`);
  return sheet(width, Math.ceil(top + below + padding), map, legend);
}

byId("save-svg").onclick = () => saveSvg("network", figure());
byId("save-png").onclick = () => savePng("network", figure());
