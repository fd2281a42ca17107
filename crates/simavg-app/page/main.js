// Joins the parts of the page. Each shows its share of the server's state.

import { ask, byId } from "./dom.js";
import { showFiles } from "./files.js";
import { showMap } from "./map.js";
import { showMerges } from "./merges.js";
import { showNodes } from "./nodes.js";
import { showProgress } from "./progress.js";
import { showResult } from "./result.js";
import { act, observers, pollSoon, render, state } from "./server.js";
import { go, showSteps } from "./steps.js";
import { showThreshold } from "./threshold.js";

function showHeader() {
  byId("start-over").hidden = !state.study.files.length;
}

byId("start-over").onclick = async () => {
  if (await ask("start-dialog") && await act("start_over")) go("files");
};

observers.push(showHeader, showSteps, showFiles, showThreshold, showNodes, showMerges, showMap, showResult, showProgress);
if (!location.hash && state.study.map) history.replaceState(null, "", "#/result");
render();
pollSoon();
