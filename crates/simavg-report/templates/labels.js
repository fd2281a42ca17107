// Labels keep their size on the screen, so more of them fit as the view narrows.

const LABEL_PIXELS = 12.5;
const COVERED_SHARE = 0.22;
const ALWAYS_LABELLED = 10;
// A label keeps this many ems from each rival of its node: one that is labelled too, or is large and has this share of its
// radius. A large node has this many times the radius of the smallest.
const CLEARANCE = 0.4;
const RIVAL_SHARE = 0.6;
const LARGE = 1.8;
const dots = circles.map((circle, place) => ({
  place,
  x: Number(circle.getAttribute("cx")),
  y: Number(circle.getAttribute("cy")),
  radius: Number(circle.getAttribute("r")),
  ems: emsOf(texts[place].textContent) + 0.4,
}));
let bySize = [...dots].sort((a, b) => Number(circles[a.place].dataset.rank) - Number(circles[b.place].dataset.rank));

/** @typedef {typeof dots[number]} Dot */
/** @typedef {(visible: (dot: Dot) => boolean, hasLabel: (dot: Dot) => boolean) => Iterable<Dot>} Order */

/**
 * The largest first. Then the turn is always that of the community that is furthest behind its share of the labels.
 * @type {Order}
 */
function* inTurns(visible, hasLabel) {
  const wanted = bySize.filter(visible);
  const area = wanted.reduce((sum, { radius }) => sum + radius ** 2, 0);
  const communities = new Map();
  const communityOf = ({ place }) => communities.get(data.membership[place]);
  for (const [rank, dot] of wanted.entries()) {
    if (!communityOf(dot)) communities.set(data.membership[dot.place], { share: 0, labels: 0, waiting: [] });
    communityOf(dot).share += dot.radius ** 2 / area + 1 / wanted.length;
    if (rank >= ALWAYS_LABELLED) communityOf(dot).waiting.push(dot);
  }
  const largest = wanted.slice(0, ALWAYS_LABELLED);
  const load = ({ labels, share, waiting }) => waiting.length ? (labels + 0.5) / share : Infinity;
  const all = [...communities.values()];
  for (let left = wanted.length; left > 0; left--) {
    const dot = largest.shift() ?? all.reduce((a, b) => load(b) < load(a) ? b : a).waiting.shift();
    yield dot;
    if (hasLabel(dot)) communityOf(dot).labels++;
  }
}

/**
 * Shows as many labels as fit into the frame, and gives their nodes a dark rim.
 * @param {Order} order
 * @param {number[]} frame
 * @param {number} font
 */
function placeLabels(order, frame, font) {
  /** @type {Map<Dot, number[]>} The centre and the size of each label. */
  const boxes = new Map();
  const radii = circles.map((circle) => Number(circle.getAttribute("r")));
  const leastRival = LARGE * Math.min(...radii);
  const large = dots.filter(({ place }) => radii[place] >= leastRival);
  const isInFrame = ([x, y, width, height]) =>
    x - width / 2 >= frame[0] && x + width / 2 <= frame[0] + frame[2] && y - height / 2 >= frame[1] && y + height / 2 <= frame[1] + frame[3];
  /** @type {(box: number[], dot: Dot) => boolean} */
  const isNear = ([x, y, width, height], dot) =>
    Math.hypot(Math.max(Math.abs(dot.x - x) - width / 2, 0), Math.max(Math.abs(dot.y - y) - height / 2, 0)) < radii[dot.place] + CLEARANCE * font;
  const meet = (a, b) => 2 * Math.abs(a[0] - b[0]) < a[2] + b[2] && 2 * Math.abs(a[1] - b[1]) < a[3] + b[3];
  const isPlain = (box, dot) => ![...boxes.keys()].some((other) => isNear(box, other))
    && !large.some((other) => other !== dot && radii[other.place] >= RIVAL_SHARE * radii[dot.place] && isNear(box, other));

  texts.forEach((text) => text.setAttribute("display", "none"));
  circles.forEach((circle) => circle.removeAttribute("stroke"));
  texts[0].parentElement.setAttribute("font-size", String(font));
  texts[0].parentElement.setAttribute("stroke-width", String(0.24 * font));
  let room = COVERED_SHARE * frame[2] * frame[3];
  let tried = 0;
  for (const dot of order(({ x, y }) => isInFrame([x, y, 0, 0]), (it) => boxes.has(it))) {
    const { place, x, y, ems } = dot;
    const insists = tried++ < ALWAYS_LABELLED;
    const taken = [...boxes.values()];
    if (!insists && taken.some((box) => isNear(box, dot))) continue;
    const [width, height] = [ems * font, 1.25 * font];
    const [dx, dy] = [radii[place] + width / 2, radii[place] + height / 2];
    const centres = [[x, y - dy], [x, y + dy], [x + dx, y], [x - dx, y]];
    if (radii[place] > 0.8 * font) centres.unshift([x, y]);
    const isFree = (box) => isInFrame(box) && !taken.some((other) => meet(box, other));
    const free = (list) => list.map((centre) => [...centre, width, height]).filter(isFree);
    // As a last resort, a label on its node cannot be taken for a neighbour's.
    const found = free(centres).find((box) => isPlain(box, dot)) ?? (insists ? free([[x, y], ...centres])[0] : undefined);
    if (!found) continue;
    boxes.set(dot, found);
    // The width is only estimated, so a label at the side is held by the end that faces its node.
    const side = Math.sign(found[0] - x);
    const anchor = ["end", "middle", "start"][side + 1];
    const attributes = { x: found[0] - side * (width / 2 - 0.2 * font), y: found[1], "text-anchor": anchor, display: "inline" };
    Object.entries(attributes).forEach(([name, value]) => texts[place].setAttribute(name, String(value)));
    circles[place].setAttribute("stroke", "#1c2127");
    if ((room -= width * height) < 0) break;
  }
}
