// What all parts of the script share. A node is known by its place in `data.labels`; the drawn ones come first.

/** @type {(id: string) => any} The kind of element follows from its id. */
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
/** @type {SVGSVGElement} */
const svg = document.querySelector(".network");
const [edges, circles, texts] = [".edges", ".nodes", ".labels"].map((group) => /** @type {SVGElement[]} */ ([...svg.querySelector(group).children]));
const isDrawn = (place) => place < circles.length;

// Labels only ever reach the page as text nodes. `kind` is a tag, or tag.class.
function element(kind, ...children) {
  const [tag, className] = kind.split(".");
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @returns {SVGElement} */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, value));
  made.append(...children);
  return made;
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `100px ${svg.getAttribute("font-family")}`;
const emsOf = (text) => ruler.measureText(text).width / 100;
