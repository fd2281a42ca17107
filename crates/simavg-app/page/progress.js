// The foot of the page: the button Run, and the progress of what is going on.

import { byId, showText } from "./dom.js";
import { upload } from "./drop.js";
import { act, settled, state } from "./server.js";
import { go, place } from "./steps.js";
import { nodesInWords } from "./threshold.js";

const STAGES = {
  reading: "Reading the files",
  similarities: "Comparing the nodes",
  weights: "Weighing the layers",
  mean: "Averaging the layers",
  subspace: "Averaging the layers",
  projection: "Averaging the layers",
  neighbours: "Finding neighbours",
  network: "Finding neighbours",
  communities: "Finding communities",
  refining: "Refining the communities",
  layout: "Drawing the map",
  report: "Writing the report",
  writing: "Writing the report",
  bootstrap: "Repeating the run",
  null: "Testing against chance",
};

/** @type {number | null | undefined} While a first map or a new one is awaited: the run that was shown before it. */
let runBefore = state.pending.includes("map") ? state.study.map?.run ?? null : undefined;

/** Shows the result once the map that was asked for is there. */
function followRun() {
  const { map } = state.study;
  if (state.pending.includes("map") && !map) runBefore = null;
  if (runBefore === undefined || state.pending.includes("map")) return;
  const isNew = map && map.run !== runBefore;
  runBefore = undefined;
  if (isNew && place().step !== "result") go("result");
}

export function showProgress() {
  const { work, pending, study: { files, reading, fault, missing } } = state;
  const isRunning = pending.some((task) => task !== "read" && task !== "redraw");
  const isBusy = Boolean(upload) || isRunning || pending.includes("read");
  const isOnResult = place().step === "result";
  document.querySelector("footer").hidden = !files.length && !upload;
  byId("progress").hidden = !isBusy;
  const stage = STAGES[work?.stage] ?? (pending[0] === "read" ? STAGES.reading : "Working");
  showText("stage", upload ? `Adding ${upload.name}…` : isBusy ? `${stage}…` : "");
  showText("forecast", work?.forecast.join(" ") ?? "");
  const done = upload ? upload.done : work?.done;
  if (done) byId("bar").value = done;
  else byId("bar").removeAttribute("value");
  byId("cancel").hidden = !upload && !isRunning;

  const hasFailed = fault?.task === "read";
  byId("ready").hidden = isBusy || isOnResult;
  showText("ready", hasFailed ? "Correct the error, or remove its file." : reading && !missing ? `Ready to map ${nodesInWords()}.` : "");
  byId("next").hidden = isOnResult;
  byId("adjust").hidden = place().step !== "files";
  byId("adjust").disabled = byId("to-map").disabled;
  byId("run").disabled = hasFailed || Boolean(upload || missing) || pending.includes("map") || !files.some(({ role }) => role === "layers");
  followRun();
}

export async function run() {
  // A setting that was typed just now may have been refused, and the user must see that first.
  if (!await settled()) return;
  const before = state.study.map?.run ?? null;
  if (!await act("run")) return;
  runBefore = before;
  followRun();
}

byId("run").onclick = run;
byId("adjust").onclick = () => go("map");
byId("cancel").onclick = () => upload ? upload.stop.abort() : act("cancel");
