// Renaming the communities of the map.

/** @type {string[]} */
const ownNames = data.communities.map(({ name }) => name);
const STORAGE_KEY = storageKey([data.labels, data.membership, ownNames]);

/**
 * An empty name brings back the community's own.
 * @param {number} number The community, from 1.
 * @param {string} typed
 */
function showName(number, typed) {
  const name = printable(typed) || ownNames[number - 1];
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
  showOverview();
  if (!announce({ community: number, name: printable(typed) })) storeNames(STORAGE_KEY, data.communities.map(({ name }) => name));
}

for (const [place, name] of storedNames(STORAGE_KEY).entries()) {
  if (name !== ownNames[place]) showName(place + 1, name);
}
byId("save-names").onclick = () => saveCsv("names.csv", "community,name", data.communities.map(({ name }, at) => [at + 1, name]));
