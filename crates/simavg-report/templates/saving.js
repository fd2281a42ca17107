// The whole map as a file, in the chosen colours and sizes: 1,000 units wide with text of 15, as network.svg is.

const FIGURE = { width: 1000, font: 15, padding: 12 };
// 17 cm at 300 dots to the inch.
const PNG_PIXELS = 2008;

function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(element("a"), { href, download: name }).click();
}

/**
 * The map as it is with nothing selected and no zoom. The page is back as it was before anything is painted.
 * @param {number} font The size of the labels, in the map's units.
 * @returns {Element}
 */
function copyOfMap(font) {
  const before = { view, focused };
  focused = [];
  show([...home]);
  placeLabels(bySize, home, font);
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

/** @returns {[string, number]} The SVG, and its height over its width. */
function figure() {
  const { width, font, padding } = FIGURE;
  const top = Math.round(width * home[3] / home[2]);
  const map = copyOfMap(font * home[2] / width);
  Object.entries({ width, height: top }).forEach(([name, value]) => map.setAttribute(name, String(value)));
  const [legend, below] = drawLegend(width - 2 * padding, font, remarks());
  legend.setAttribute("transform", `translate(${padding} ${top})`);
  const height = Math.ceil(top + below + padding);
  const whole = shape("svg", { width, height, viewBox: `0 0 ${width} ${height}` }, shape("rect", { width, height, fill: "#fff" }), map, legend);
  return [new XMLSerializer().serializeToString(whole), height / width];
}

byId("save-svg").onclick = () => download("network.svg", figure()[0], "image/svg+xml");
byId("save-png").onclick = async () => {
  const [text, aspect] = figure();
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
  await image.decode();
  const canvas = Object.assign(element("canvas"), { width: PNG_PIXELS, height: Math.round(PNG_PIXELS * aspect) });
  canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
  canvas.toBlob((blob) => download("network.png", blob, "image/png"));
};
byId("save-names").onclick = () => {
  // An apostrophe keeps a spreadsheet from running a name, and simavg takes it off again.
  const cell = (name) => `"${name.replace(/(^|[;\t\n\r])(?=['"]*[=+\-@])/g, "$1'").replaceAll('"', '""')}"`;
  const rows = data.communities.map(({ name }, at) => `${at + 1},${cell(name)}\n`);
  download("names.csv", `community,name\n${rows.join("")}`, "text/csv");
};
