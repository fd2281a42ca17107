// Names that the user types. The browser keeps them for one result, so that they survive a reload.

/**
 * FNV-1a. Reports from one disk share their storage, and must not see each other's names.
 * @param {unknown} result What tells this result from others.
 * @returns {string}
 */
function storageKey(result) {
  const text = JSON.stringify(result);
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return `simavg-names-${text.length}-${(hash >>> 0).toString(16)}`;
}

/**
 * XML cannot hold some characters, so they would spoil a saved figure.
 * @param {string} typed
 * @returns {string}
 */
function printable(typed) {
  return typed.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, " ").trim();
}

/**
 * @param {string} key
 * @param {string[]} names
 */
function storeNames(key, names) {
  try {
    localStorage.setItem(key, JSON.stringify(names));
  } catch {
    byId("not-stored").hidden = false;
  }
}

/**
 * @param {string} key
 * @returns {string[]}
 */
function storedNames(key) {
  try {
    return JSON.parse(localStorage.getItem(key) ?? "[]");
  } catch {
    return [];
  }
}
