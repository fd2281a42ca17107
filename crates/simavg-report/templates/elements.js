// What the scripts of all pages share.

/** @type {(id: string) => any} The kind of element follows from its id. */
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const FONT_FAMILY = "Helvetica, Arial, sans-serif";

// The page of `simavg app` has a heading of its own, and less room.
if (window.name === "simavg-app") document.body.classList.add("framed");

/**
 * Tells a page that shows this one in a frame what the reader chose.
 * @param {Record<string, string | number>} detail
 * @returns {boolean} Whether that page keeps the choice.
 */
function announce(detail) {
  return !document.dispatchEvent(new CustomEvent("choice", { detail, cancelable: true }));
}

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
ruler.font = `100px ${FONT_FAMILY}`;
const emsOf = (text) => ruler.measureText(text).width / 100;

function wrap(text, ems) {
  const lines = [];
  for (const word of text.split(" ").filter(Boolean)) {
    if (lines.length && emsOf(`${lines.at(-1)} ${word}`) <= ems) lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  return lines;
}
