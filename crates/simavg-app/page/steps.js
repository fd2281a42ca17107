// Which of the three screens is shown. The address holds it, so a reload and the button Back keep their meaning.

import { byId } from "./dom.js";
import { render, state } from "./server.js";

const STEPS = ["files", "map", "result"];

/** @param {string} step */
function isOpen(step) {
  const { reading, map } = state.study;
  if (step === "map") return Boolean(reading) || state.study.fault?.file === null;
  return step === "files" || (step === "result" && Boolean(map));
}

/** @returns {{step: string, view: string}} */
export function place() {
  const [step, view = "map"] = location.hash.slice(2).split("/");
  return { step: isOpen(step) ? step : "files", view };
}

/** @param {string} address A step, or result/VIEW. */
export function go(address) {
  const before = place().step;
  if (location.hash !== `#/${address}`) history.pushState(null, "", `#/${address}`);
  render();
  if (place().step === before) return;
  document.querySelector("main").scrollTop = 0;
  byId(`${place().step}-heading`).focus({ preventScroll: true });
}

export function showSteps() {
  const shown = place().step;
  for (const step of STEPS) {
    byId(step).hidden = step !== shown;
    byId(`to-${step}`).disabled = !isOpen(step);
    byId(`to-${step}`).ariaCurrent = step === shown ? "step" : null;
  }
}

/**
 * Brings a control into view, wherever it is.
 * @param {Element | null} control
 */
export function reveal(control) {
  if (!(control instanceof HTMLElement)) return;
  go(control.closest("section")?.id ?? "result");
  for (let details = control.closest("details"); details; details = details.parentElement.closest("details")) details.open = true;
  control.scrollIntoView({ block: "center" });
  control.focus({ preventScroll: true });
}

for (const step of STEPS) byId(`to-${step}`).onclick = () => go(step);
addEventListener("popstate", render);
