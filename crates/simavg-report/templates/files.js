// Figures and tables as files to download.

// 17 cm at 300 dots to the inch, for a figure that is 1,000 units wide.
const PIXELS_PER_UNIT = 2.008;

/**
 * @param {string} name
 * @param {BlobPart} content
 * @param {string} type
 */
function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(element("a"), { href, download: name }).click();
}

/**
 * A figure that stands alone, on white.
 * @param {number} width
 * @param {number} height
 * @param {...Element} parts
 * @returns {SVGElement}
 */
function sheet(width, height, ...parts) {
  const frame = { width, height, viewBox: `0 0 ${width} ${height}`, "font-family": FONT_FAMILY };
  return shape("svg", frame, shape("rect", { width, height, fill: "#fff" }), ...parts);
}

/**
 * @param {string} name The file's name without its ending.
 * @param {Element} drawing
 */
function saveSvg(name, drawing) {
  download(`${name}.svg`, new XMLSerializer().serializeToString(drawing), "image/svg+xml");
}

/**
 * @param {string} name The file's name without its ending.
 * @param {Element} drawing It has a width and a height.
 */
async function savePng(name, drawing) {
  const text = new XMLSerializer().serializeToString(drawing);
  const image = Object.assign(new Image(), { src: `data:image/svg+xml,${encodeURIComponent(text)}` });
  await image.decode();
  const [width, height] = ["width", "height"].map((side) => Math.round(PIXELS_PER_UNIT * Number(drawing.getAttribute(side))));
  const canvas = Object.assign(element("canvas"), { width, height });
  canvas.getContext("2d").drawImage(image, 0, 0, width, height);
  canvas.toBlob((blob) => download(`${name}.png`, blob, "image/png"));
}

/**
 * @param {string} name
 * @param {string} header
 * @param {(string | number)[][]} rows
 */
function saveCsv(name, header, rows) {
  // An apostrophe keeps a spreadsheet from running a text, and simavg takes it off again.
  const quoted = (text) => `"${text.replace(/(^|[;\t\n\r])(?=['"]*[=+\-@])/g, "$1'").replaceAll('"', '""')}"`;
  const line = (row) => `${row.map((cell) => typeof cell === "string" ? quoted(cell) : cell).join(",")}\n`;
  download(name, `${header}\n${rows.map(line).join("")}`, "text/csv");
}
