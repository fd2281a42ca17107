// Labels keep their size on the screen, so more of them fit as the view narrows.

const LABEL_PIXELS = 12.5;
const COVERED_SHARE = 0.22;
const ALWAYS_LABELLED = 10;
const dots = circles.map((circle, place) => ({
  place,
  x: Number(circle.getAttribute("cx")),
  y: Number(circle.getAttribute("cy")),
  radius: Number(circle.getAttribute("r")),
  ems: emsOf(texts[place].textContent) + 0.4,
}));
let bySize = [...dots].sort((a, b) => Number(circles[a.place].dataset.rank) - Number(circles[b.place].dataset.rank));

// Shows the labels of as many `wanted` dots as fit into `frame`, in their order.
function placeLabels(wanted, frame, font) {
  const boxes = [];
  let room = COVERED_SHARE * frame[2] * frame[3];
  const isInFrame = (x, y, width, height) =>
    x - width / 2 >= frame[0] && x + width / 2 <= frame[0] + frame[2] && y - height / 2 >= frame[1] && y + height / 2 <= frame[1] + frame[3];
  texts.forEach((text) => text.setAttribute("display", "none"));
  texts[0].parentElement.setAttribute("font-size", font);
  texts[0].parentElement.setAttribute("stroke-width", String(0.24 * font));
  for (const { place, x, y, ems } of wanted.filter((dot) => isInFrame(dot.x, dot.y, 0, 0))) {
    const [width, height, radius] = [ems * font, 1.25 * font, Number(circles[place].getAttribute("r"))];
    const isFree = ([u, v]) => isInFrame(u, v, width, height)
      && boxes.every((box) => 2 * Math.abs(box[0] - u) >= box[2] + width || 2 * Math.abs(box[1] - v) >= box[3] + height);
    const [dx, dy] = [radius + width / 2, radius + height / 2];
    const places = [[x, y - dy], [x, y + dy], [x + dx, y], [x - dx, y]];
    if (radius > font) places.unshift([x, y]);
    if (boxes.length < 2 * ALWAYS_LABELLED) places.push([x, y], ...[-1, 1].flatMap((u) => [-1, 1].map((v) => [x + u * width / 2, y + v * dy])));
    const found = places.find(isFree);
    if (!found) continue;
    boxes.push([...found, width, height], [x, y, radius, radius]);
    Object.entries({ x: found[0], y: found[1], display: "inline" }).forEach(([name, value]) => texts[place].setAttribute(name, value));
    if ((room -= width * height) < 0) break;
  }
}
