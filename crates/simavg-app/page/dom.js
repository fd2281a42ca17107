// Building the page. Users' text only ever reaches it as text nodes.

/** @type {(id: string) => any} The kind of element follows from its id. */
export const byId = (id) => document.getElementById(id);

/** @typedef {Node | string | false | null | undefined} Child What is no node and no text is left out. */

/** @type {(children: Child[]) => any[]} */
const present = (children) => children.filter(Boolean);

/**
 * @param {string} kind A tag, or tag.class.class.
 * @param {Record<string, any>} properties
 * @param {...Child} children
 * @returns {any}
 */
export function element(kind, properties = {}, ...children) {
  const [tag, ...classes] = kind.split(".");
  const made = document.createElement(tag);
  made.classList.add(...classes);
  made.append(...present(children));
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("aria-")) made.setAttribute(name, value);
    else made[name] = value;
  }
  return made;
}

/** @type {WeakMap<Element, string>} */
const shownFacts = new WeakMap();

/**
 * Fills a part of the page anew if its facts have changed. The focus, what is being typed and what is unfolded stay.
 * @param {string} id
 * @param {unknown} facts
 * @param {() => Child[]} build
 */
export function fill(id, facts, build) {
  const part = byId(id);
  const key = JSON.stringify(facts);
  if (shownFacts.get(part) === key) return;
  shownFacts.set(part, key);

  const focused = /** @type {any} */ (part.contains(document.activeElement) ? document.activeElement : null);
  const unfolded = [...part.querySelectorAll("details[open]")].map((details) => details.id);
  const { scrollTop } = part;
  // Taking a field away would otherwise send its half-typed value.
  if (focused) focused.onchange = null;
  part.replaceChildren(...present(build()));
  for (const details of unfolded.map(byId).filter(Boolean)) details.open = true;
  part.scrollTop = scrollTop;
  if (focused) refocus(focused, part);
}

/**
 * @param {HTMLInputElement} before An element that has been replaced.
 * @param {HTMLElement} part
 */
function refocus(before, part) {
  const after = byId(before.id);
  if (!after) {
    part.tabIndex = -1;
    part.focus({ preventScroll: true });
    return;
  }
  after.focus({ preventScroll: true });
  if (before.type === "text" && before.value !== before.defaultValue && before.value !== after.value) {
    after.value = before.value;
    after.addEventListener("blur", () => after.value === before.value && after.onchange?.(), { once: true });
  }
}

/**
 * Shows a value in a field that is always there, unless the user is at it.
 * @param {string} id
 * @param {string | number} value
 */
export function showValue(id, value) {
  if (document.activeElement !== byId(id)) byId(id).value = value;
}

/**
 * A screen reader reads a live text each time that it is set.
 * @param {string} id
 * @param {string} text
 */
export function showText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** @type {(value: number) => string} */
export const number = (value) => value.toLocaleString("en");

/** @type {(value: number, noun: string) => string} */
export const count = (value, noun) => `${number(value)} ${noun}${value === 1 ? "" : "s"}`;

/** @type {(...parts: string[]) => string} An id that may hold a user's text. */
export const idOf = (...parts) => parts.map(encodeURIComponent).join(":");

/**
 * @param {string} id
 * @returns {Promise<boolean>} Whether the dialog was closed by its button with the value yes.
 */
export function ask(id) {
  const dialog = byId(id);
  dialog.returnValue = "";
  dialog.showModal();
  return new Promise((resolve) => dialog.addEventListener("close", () => resolve(dialog.returnValue === "yes"), { once: true }));
}
