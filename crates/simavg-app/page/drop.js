// Files on their way from the user's disk to the server.

import { byId } from "./dom.js";
import { act, alertOf, constants, json, render } from "./server.js";
import { go } from "./steps.js";

/** @typedef { {name: string, file: File} } Dropped The name starts with the folders that it was dropped in. */

/** @type { {name: string, done: number, stop: AbortController} | null } */
export let upload = null;
let lastDrop = Promise.resolve();

/** @param {Dropped[]} dropped */
async function send(dropped) {
  const tooLarge = dropped.find(({ file }) => file.size > constants.largest_file);
  if (tooLarge) return alertOf(`'${tooLarge.name}' is larger than 2 GB, which is the limit. Split it.`);
  if (dropped.length > constants.most_files) return alertOf(`There are more than ${constants.most_files} files, which is the limit. Add fewer.`);
  if (!dropped.length) return alertOf("There is no file in that.");
  go("files");
  const stop = new AbortController();
  const uploads = [];
  try {
    for (const { name, file } of dropped) {
      upload = { name: file.name, done: uploads.length / dropped.length, stop };
      render();
      await file.slice(0, 1).arrayBuffer().catch(() => { throw new Error(`'${name}' cannot be opened. Close it in other programs, and add it again.`); });
      uploads.push(await json(`upload?${new URLSearchParams({ name })}`, { method: "PUT", body: file, signal: stop.signal }));
    }
    await act("add", { uploads });
  } catch (fault) {
    await act("discard", { uploads });
    if (!stop.signal.aborted) alertOf(fault.message);
  }
  upload = null;
  render();
}

/** @param {Promise<Dropped[]> | Dropped[]} dropped */
function sendInTurn(dropped) {
  lastDrop = lastDrop.then(() => dropped).then(send).catch((fault) => alertOf(`That cannot be opened: ${fault.message}`));
}

/**
 * @param {any} entry A FileSystemEntry.
 * @param {Dropped[]} found
 */
async function collect(entry, found) {
  if (entry.isFile) {
    found.push({ name: entry.fullPath.slice(1), file: await new Promise((resolve, reject) => entry.file(resolve, reject)) });
    return;
  }
  const reader = entry.createReader();
  const members = [];
  // A reader gives its entries in batches.
  for (let batch; (batch = await new Promise((resolve, reject) => reader.readEntries(resolve, reject))).length;) members.push(...batch);
  for (const member of members.sort((a, b) => a.name < b.name ? -1 : 1)) {
    if (found.length <= constants.most_files) await collect(member, found);
  }
}

/**
 * @param {DataTransfer} transfer
 * @returns {Promise<Dropped[]>}
 */
async function filesIn(transfer) {
  // The browser takes the items away at the first pause.
  const items = [...transfer.items].filter(({ kind }) => kind === "file").map((item) => ({ entry: item.webkitGetAsEntry(), file: item.getAsFile() }));
  const found = [];
  for (const { entry, file } of items) {
    if (entry?.isDirectory) await collect(entry, found);
    else found.push({ name: file.name, file });
  }
  return found;
}

/**
 * A file that is dropped where nothing takes it would replace the page.
 * @param {Document} target
 */
export function takeDrops(target) {
  const hasFiles = (event) => event.dataTransfer.types.includes("Files");
  target.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  target.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  target.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    document.body.classList.remove("dragging");
    sendInTurn(filesIn(event.dataTransfer));
  });
}

for (const [button, id] of [["choose-files", "file-input"], ["choose-folder", "folder-input"]]) {
  const input = byId(id);
  byId(button).onclick = () => input.click();
  input.onchange = () => {
    const chosen = [...input.files].map((file) => ({ name: file.webkitRelativePath || file.name, file }));
    sendInTurn(input.webkitdirectory ? chosen.sort((a, b) => a.name < b.name ? -1 : 1) : chosen);
    input.value = "";
  };
}
byId("sample").onclick = () => act("sample");
takeDrops(document);
