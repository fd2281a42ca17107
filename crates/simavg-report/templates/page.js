// The map. A node is known by its place in `data.labels`; the drawn ones come first.

/** @type {SVGSVGElement} */
const svg = document.querySelector(".network");
const [edges, circles, texts] = [".edges", ".nodes", ".labels"].map((group) => /** @type {SVGElement[]} */ ([...svg.querySelector(group).children]));
const isDrawn = (place) => place < circles.length;
