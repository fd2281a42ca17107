"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const svg = document.querySelector(".network");
const [edges, circles, texts] = [".edges", ".nodes", ".labels"].map((group) => [...svg.querySelector(group).children]);
const labels = circles.map((circle) => circle.textContent);
const places = new Map(data.nodes.map(([node], place) => [node, place]));

// Labels only ever reach the page as text nodes.
function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function hint(text) {
  return Object.assign(element("p", text), { className: "hint" });
}

function nodeButton(place) {
  return Object.assign(element("button", labels[place]), { className: "link", onclick: () => choose(place) });
}

// Zooming and moving

const home = svg.getAttribute("viewBox").split(" ").map(Number);
const font = Number(svg.querySelector(".labels").getAttribute("font-size"));
let view = [...home];

function show(next) {
  view = next;
  const zoom = home[2] / view[2];
  svg.setAttribute("viewBox", view.join(" "));
  svg.querySelector(".labels").setAttribute("font-size", font / Math.max(zoom, 1));
  texts.forEach((text) => text.setAttribute("display", text.dataset.zoom <= Math.max(zoom, 1) ? "inline" : "none"));
}

function zoomBy(factor, x = view[0] + view[2] / 2, y = view[1] + view[3] / 2) {
  const shrink = Math.min(Math.max(view[2] / factor, home[2] / 40), home[2] * 2) / view[2];
  show([x - (x - view[0]) * shrink, y - (y - view[1]) * shrink, view[2] * shrink, view[3] * shrink]);
}

const pointOf = (event) => new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
let grabbed = null;
let dragged = false;

svg.addEventListener("wheel", (event) => {
  event.preventDefault();
  zoomBy(event.deltaY < 0 ? 1.25 : 0.8, pointOf(event).x, pointOf(event).y);
}, { passive: false });
svg.onpointerdown = (event) => { [grabbed, dragged] = [pointOf(event), false]; };
svg.onpointermove = (event) => {
  if (!grabbed || !event.buttons) return;
  const [dx, dy] = [grabbed.x - pointOf(event).x, grabbed.y - pointOf(event).y];
  dragged ||= Math.hypot(dx, dy) > view[2] / 200;
  if (dragged) show([view[0] + dx, view[1] + dy, view[2], view[3]]);
};
svg.onclick = (event) => {
  const place = circles.indexOf(event.target);
  if (!dragged) (place < 0 ? clear : choose)(place);
  [grabbed, dragged] = [null, false];
};
byId("zoom-in").onclick = () => zoomBy(1.65);
byId("zoom-out").onclick = () => zoomBy(1 / 1.65);
byId("reset").onclick = () => { show([...home]); clear(); };

// The edge threshold. Edges are in order of weight, so the slider runs over their quantiles.

function applyThreshold() {
  const lowest = Number(edges[Math.floor(byId("threshold").value / 100 * (edges.length - 1))]?.dataset.w ?? 0);
  edges.forEach((edge) => edge.setAttribute("display", edge.dataset.w >= lowest ? "inline" : "none"));
  byId("threshold-value").textContent = lowest.toPrecision(2);
}
byId("threshold").oninput = applyThreshold;

// Searching and choosing. `shown` lists nodes by importance, and labels yield to earlier ones.

function highlight(shown, chosen) {
  const on = new Set(shown);
  svg.classList.toggle("focused", on.size > 0);
  circles.forEach((circle, place) => {
    circle.classList.toggle("on", on.has(place));
    circle.classList.toggle("chosen", place === chosen);
    texts[place].classList.remove("on");
  });
  const boxes = [];
  for (const text of shown.slice(0, 40).map((place) => texts[place])) {
    text.classList.add("on");
    const a = text.getBoundingClientRect();
    if (boxes.some((b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)) text.classList.remove("on");
    else boxes.push(a);
  }
}

function clear() {
  highlight([]);
  byId("details").replaceChildren(element("h2", "Why are two nodes together?"),
    hint("Click a node, or search for one, to see its nearest neighbours and how similar each is in every layer."));
}

function valueCell(value) {
  const size = Math.abs(value);
  const cell = element("td", size === 0 ? "·" : size < 0.005 ? value.toExponential(0) : size < 10 ? value.toFixed(2) : value.toFixed(0));
  cell.style.background = `rgba(47, 127, 209, ${0.6 * Math.min(Math.max(value, 0), 1)})`;
  return cell;
}

function choose(place) {
  const [, community, neighbours] = data.nodes[place];
  highlight([place, ...neighbours.map(([node]) => places.get(node)).filter((other) => other !== undefined)], place);
  const header = element("tr", ...["Neighbour", "mean", ...data.layers].map((name) => element("th", name)));
  const rows = neighbours.map(([node, values]) =>
    element("tr", element("td", places.has(node) ? nodeButton(places.get(node)) : data.undrawn[node]), ...values.map(valueCell)));
  const table = Object.assign(element("div", element("table", header, ...rows)), { className: "scroll" });
  byId("details").replaceChildren(element("h2", labels[place]),
    hint(`Community ${community}. ` + (rows.length ? "Similarity to its nearest neighbours:" : "It has no edge.")), rows.length ? table : "");
}

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const searchable = labels.map(folded);

function search(chooseFirst) {
  const query = folded(byId("search").value.trim());
  if (!query) return clear();
  const found = [...labels.keys()].filter((place) => searchable[place].includes(query))
    .sort((a, b) => labels[a].length - labels[b].length);
  if (found.length === 1 || (chooseFirst && found.length)) return choose(found[0]);
  highlight(found);
  byId("details").replaceChildren(element("h2", `${found.length} of the drawn nodes match`),
    element("ul", ...found.slice(0, 25).map((place) => element("li", nodeButton(place)))));
}
byId("search").oninput = () => search(false);
byId("search").onkeydown = (event) => { if (event.key === "Enter") search(true); };

// Heat maps

function paint(canvas, { size, shades, bands = [] }) {
  const cell = Math.ceil(420 / size);
  const margin = bands.length ? Math.round(size * cell / 50) : 0;
  canvas.width = canvas.height = size * cell + margin;
  const context = canvas.getContext("2d");
  shades.forEach((shade, at) => {
    context.fillStyle = `rgba(${shade < 0 ? "200, 40, 40" : "16, 62, 130"}, ${Math.abs(shade) / 99})`;
    if (shade) context.fillRect(margin + (at % size) * cell, margin + Math.floor(at / size) * cell, cell, cell);
  });
  bands.forEach((colour, at) => {
    context.fillStyle = colour;
    context.fillRect(margin + at * cell, 0, cell, margin - 1);
    context.fillRect(0, margin + at * cell, margin - 1, cell);
  });
}

paint(byId("mean"), data.mean);
byId("mean-top").textContent = data.mean.top;
if (byId("rv")) paint(byId("rv"), data.rv);
applyThreshold();
clear();
