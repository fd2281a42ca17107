// Zooming and moving

const home = svg.getAttribute("viewBox").split(" ").map(Number);
let view = [...home];
// The dots that are highlighted, by importance.
let focused = [];

// What the box on the screen shows, which is wider or taller than the view.
/** @returns {[number[], number]} */
function visibleFrame() {
  const { width, height } = svg.getBoundingClientRect();
  const unit = Math.max(view[2] / width, view[3] / height);
  return [[view[0] + (view[2] - width * unit) / 2, view[1] + (view[3] - height * unit) / 2, width * unit, height * unit], unit];
}

// Dots and edges grow more slowly than the distances, so that zooming pulls them apart.
function show(next = view) {
  view = next;
  const shrink = Math.min(view[2] / home[2], 1) ** 0.6;
  svg.setAttribute("viewBox", view.join(" "));
  dots.forEach(({ place, radius }) => circles[place].setAttribute("r", String(radius * shrink)));
  edges.forEach((edge) => edge.setAttribute("stroke-width", String(Number(edge.dataset.width ??= edge.getAttribute("stroke-width")) * shrink)));
  const [frame, unit] = visibleFrame();
  placeLabels(focused.length ? (visible) => focused.filter(visible) : inTurns, frame, LABEL_PIXELS * unit);
}
new ResizeObserver(() => show()).observe(svg);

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
  const place = circles.findIndex((circle) => circle === event.target);
  if (!dragged) place < 0 ? clear() : showNode(place);
  [grabbed, dragged] = [null, false];
};
byId("zoom-in").onclick = () => zoomBy(1.65);
byId("zoom-out").onclick = () => zoomBy(1 / 1.65);
byId("reset").onclick = () => { show([...home]); clear(); };

// The edge threshold. Edges are in order of weight, so the slider runs over their quantiles.

function applyThreshold() {
  const lowest = Number(edges[Math.floor(byId("threshold").value / 100 * (edges.length - 1))]?.dataset.w ?? 0);
  edges.forEach((edge) => edge.setAttribute("display", Number(edge.dataset.w) >= lowest ? "inline" : "none"));
  byId("threshold-value").textContent = lowest.toPrecision(2);
}
byId("threshold").oninput = applyThreshold;
applyThreshold();

// Dims all other nodes. `shown` lists drawn nodes by importance; the `chosen` one gets lines to the others.
function highlight(shown, chosen) {
  const on = new Set(shown);
  focused = shown.map((place) => dots[place]);
  svg.classList.toggle("focused", on.size > 0);
  circles.forEach((circle, place) => {
    circle.classList.toggle("on", on.has(place));
    circle.classList.toggle("chosen", place === chosen);
  });
  svg.querySelector(".spokes")?.remove();
  if (chosen !== undefined) {
    const spokes = focused.map(({ x, y }) => `M${dots[chosen].x} ${dots[chosen].y}L${x} ${y}`).join("");
    svg.querySelector(".nodes").before(shape("path", { class: "spokes", d: spokes }));
  }
  show();
}
