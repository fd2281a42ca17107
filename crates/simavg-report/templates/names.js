// Names that the user types. The browser keeps them for this result, so that they survive a reload.

/** @type {string[]} */
const ownNames = data.communities.map(({ name }) => name);
const STORAGE_KEY = `simavg-names-${digest(JSON.stringify([data.labels, data.membership, ownNames]))}`;

/**
 * FNV-1a. Reports from one disk share their storage, and must not see each other's names.
 * @param {string} text
 * @returns {string}
 */
function digest(text) {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return `${text.length}-${(hash >>> 0).toString(16)}`;
}

/**
 * An empty name brings back the community's own.
 * @param {number} number The community, from 1.
 * @param {string} typed
 */
function showName(number, typed) {
  // XML cannot hold these characters, so they would spoil a saved figure.
  const name = typed.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ").trim() || ownNames[number - 1];
  data.communities[number - 1].name = name;
  for (const place of document.querySelectorAll(`[data-name="${number}"]`)) place.textContent = name;
  byId("save-names").hidden = false;
}

/**
 * @param {number} number The community, from 1.
 * @param {string} typed
 */
function rename(number, typed) {
  showName(number, typed);
  showLegend();
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify(data.communities.map(({ name }) => name)));
  } catch {
    byId("not-stored").hidden = false;
  }
}

/** @returns {string[]} */
function storedNames() {
  try {
    return JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "[]");
  } catch {
    return [];
  }
}

for (const [place, name] of storedNames().entries()) {
  if (name !== ownNames[place]) showName(place + 1, name);
}
showLegend();
