// The third screen: a report in a frame, and what can be asked of it.

import { ask, byId, element, fill, showText, showValue } from "./dom.js";
import { takeDrops } from "./drop.js";
import { message, warnings } from "./messages.js";
import { run } from "./progress.js";
import { act, alertOf, render, request, settled, state, valueOf } from "./server.js";
import { go, place } from "./steps.js";

const VIEWS = ["map", "periods", "comparison"];
const USUAL_PERIODS = "3";
/** Among many communities, one more or less would not show. */
const SHARE_PER_CLICK = 0.15;

/** @type {() => boolean} */
const isWorking = () => state.pending.some((task) => VIEWS.includes(task));

let framed = "";
/** @type {number | null} The number of communities that was last asked for, while the server works on it. */
let wantedGroups = null;

/** @type {() => string} */
const shownView = () => VIEWS.includes(place().view) ? place().view : "map";

/**
 * The map's names, colours and sizes belong to the study, so that a reload and the download have them.
 * @param {Document} report
 * @param {number} ofRun
 */
function listenTo(report, ofRun) {
  let hasLostName = false;
  report.addEventListener("choice", (/** @type {CustomEvent} */ event) => {
    event.preventDefault();
    if (!("community" in event.detail)) return void act("restyle", event.detail);
    hasLostName = !event.detail.name;
    act("rename", { run: ofRun, ...event.detail });
  });
  // Only the server knows the name that comes back.
  report.addEventListener("change", async () => {
    if (!hasLostName) return;
    await settled();
    framed = "";
    render();
  });
}

/**
 * A frame that is replaced, and not sent elsewhere, adds nothing to the browser's history. The old one stays until then.
 * @param {string} view
 */
function showFrame(view) {
  const shown = state.study[view];
  const address = shown ? `shown/${view}/report.html?run=${shown.run}` : `none of ${view}`;
  if (address === framed) return;
  framed = address;
  if (!shown) return byId("frame").replaceChildren();
  const frame = element("iframe.loading", { title: "Report", name: "simavg-app", src: address });
  frame.onload = () => {
    takeDrops(frame.contentDocument);
    if (view === "map") listenTo(frame.contentDocument, shown.run);
    frame.classList.remove("loading");
    while (frame.previousSibling) frame.previousSibling.remove();
  };
  byId("frame").append(frame);
}

/** @param {string} view */
function startView(view) {
  if (view === "periods") act("periods", { periods: byId("setting-periods").value.trim() || USUAL_PERIODS });
  else act("compare");
}

function verdict() {
  const { modularity, null: { rounds, mean, sd, is_exceeded: isExceeded } } = state.study.map;
  const figures = `Their modularity is ${modularity.toFixed(3)}, against ${mean.toFixed(3)} ± ${sd.toFixed(3)} on ${rounds} data sets without groups.`;
  return isExceeded && message("good", `The communities are clearer than chance. ${figures}`);
}

/** @param {string} view */
function messagesOf(view) {
  const { map, fault } = state.study;
  const shown = state.study[view];
  const link = (words, onclick) => element("button.link", { id: "run-again", onclick }, words);
  const said = [fault && message("error", fault.text)];
  if (!isWorking() && !map.is_current) said.push(message("note", "The study has changed since this map was made. ", link("Run again", run)));
  else if (!isWorking() && !shown) said.push(message("note", "This has not been worked out yet. ", link("Work it out", () => startView(view))));
  if (view === "map" && map.has_names_set_aside) said.push(message("note", "Your names belong to other communities. They come back if you return to those settings."));
  return [...said, view === "map" && map.null && verdict(), ...warnings(shown?.warnings ?? [])];
}

export function showResult() {
  const { map, fault, periods_wanted: periods } = state.study;
  byId("taking").hidden = place().step !== "result";
  if (!map) {
    framed = "";
    return byId("frame").replaceChildren();
  }
  if (place().step !== "result") return;
  const view = shownView();
  const isMapping = state.pending.includes("map");
  const isStale = !map.is_current && !isMapping;
  if (!isMapping) wantedGroups = null;
  for (const name of VIEWS) {
    byId(`view-${name}`).ariaPressed = String(name === view);
    byId(`view-${name}`).disabled = name !== "map" && isStale;
  }
  byId("view-periods").hidden = !map.is_of_corpus;
  byId("of-map").hidden = view !== "map" || valueOf("communities") === "none";
  byId("of-periods").hidden = view !== "periods";
  showValue("setting-periods", periods || USUAL_PERIODS);
  showText("communities", map.communities.replace(/ and .*/, ""));
  byId("fewer").disabled = isStale || map.groups < 2;
  byId("more").disabled = isStale;
  byId("automatic-groups").hidden = valueOf("groups") === null;
  byId("test").disabled = isStale || Boolean(map.null);
  showText("command", (state.study[view] ?? map).command);
  fill("result-messages", [view, map, state.study[view], fault, isWorking()], () => messagesOf(view));
  showFrame(view);
}

/** @param {1 | -1} direction */
function regroup(direction) {
  const groups = wantedGroups ?? state.study.map.groups;
  const step = Math.max(Math.floor(groups * SHARE_PER_CLICK), 1);
  wantedGroups = Math.max(groups + direction * step, 1);
  act("regroup", { groups: wantedGroups });
}

async function download() {
  const button = byId("setting-export");
  if (button.ariaBusy) return;
  const label = button.textContent;
  Object.assign(button, { ariaBusy: "true", textContent: "Packing…" });
  try {
    await settled();
    const response = await request(`download?inputs=${byId("with-inputs").checked ? "with" : "without"}`);
    const href = URL.createObjectURL(await response.blob());
    element("a", { href, download: "simavg-study.zip" }).click();
    if (byId("with-inputs").checked) alertOf("The zip holds your own files too, so that it can repeat the run. Under “Command” you can leave them out.", "note");
  } catch (fault) {
    alertOf(fault.message);
  }
  Object.assign(button, { ariaBusy: null, textContent: label });
}

for (const view of VIEWS) {
  byId(`view-${view}`).onclick = () => {
    if (!state.study[view] && !state.pending.some((task) => task === view)) startView(view);
    // The frame may have gone on to the report of one period.
    if (view === "periods") framed = "";
    go(`result/${view}`);
  };
}
byId("setting-periods").onchange = () => startView("periods");
byId("fewer").onclick = () => regroup(-1);
byId("more").onclick = () => regroup(1);
byId("automatic-groups").onclick = () => act("regroup", { groups: null });
byId("test").onclick = () => act("test");
byId("setting-export").onclick = download;
byId("show-command").onclick = () => {
  byId("copy").textContent = "Copy";
  ask("command-dialog");
};
byId("copy").onclick = async () => {
  await navigator.clipboard.writeText(byId("command").textContent);
  byId("copy").textContent = "Copied";
};
