// The view as a file: 1,000 units wide with text of 15, as network.svg is.

const FIGURE = { width: 1000, font: 15, padding: 12 };
// 17 cm at 300 dots to the inch.
const PNG_PIXELS = 2008;

function download(name, content, type) {
  const href = URL.createObjectURL(new Blob([content], { type }));
  Object.assign(element("a"), { href, download: name }).click();
}

// What the page's style sheet does must be written into a figure that stands alone.
function copyOfView() {
  const copy = svg.cloneNode(true);
  const originals = [...svg.querySelectorAll("*")];
  copy.querySelectorAll("*").forEach((part, at) => {
    if (part.getAttribute("display") === "none") return part.remove();
    const style = getComputedStyle(originals[at]);
    if (style.opacity !== "1") part.setAttribute("opacity", style.opacity);
    if (part.matches(".edges path, .spokes, .chosen")) part.setAttribute("stroke", style.stroke);
  });
  return copy;
}

function figure() {
  const { width, font, padding } = FIGURE;
  const top = Math.round(width * view[3] / view[2]);
  placeLabels(labelled(), view, font * view[2] / width);
  const map = copyOfView();
  show();
  Object.entries({ width, height: top }).forEach(([name, value]) => map.setAttribute(name, value));
  const [legend, below] = drawLegend(width - 2 * padding, font, `${byId("size-remark").textContent} ${byId("omissions").textContent}`);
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
