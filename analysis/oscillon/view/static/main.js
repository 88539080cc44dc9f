// Puts the page together: the toolbar, and a set of panels for each trace.

import { activityPanel } from "./activity.js";
import { costPanel } from "./cost.js";
import { differencePanel } from "./difference.js";
import { find, make } from "./dom.js";
import { machinePanel } from "./machine.js";
import { causePanel, historyPanel, neighboursPanel } from "./node.js";
import { ask } from "./panel.js";
import { rasterPanel } from "./raster.js";
import { busiestPanel, worstPanel } from "./tables.js";
import { setUpSearch, setUpTime } from "./toolbar.js";
import { begin } from "./view.js";

/** @typedef {{ folder: string, status: string, headline: string, figures: string[][], remarks: string[] }} Run */
/** @typedef {{ runs: Run[], whole: typeof import("./view.js").whole, id_prefix: string, problem?: string }} About */

/** @param {HTMLElement} header @param {Run} run */
function fillHeader(header, run) {
  header.className = run.status;
  find(header, ".folder").textContent = run.folder;
  find(header, "h1").textContent = run.headline;
  for (const [name, text] of run.figures) {
    find(header, "dl").append(make("div", "", make("dt", "", name), make("dd", "", text)));
  }
  find(header, ".remarks").textContent = run.remarks.join(" ");
}

/**
 * @param {HTMLElement} main
 * @param {Run} run
 * @param {number} trace
 * @returns The machine's panel.
 */
function addRun(main, run, trace) {
  const template = /** @type {HTMLTemplateElement} */ (find(document, "#run"));
  const element = main.appendChild(find(document.importNode(template.content, true), ".run"));
  fillHeader(find(element, "header"), run);
  costPanel(find(element, ".cost"), trace);
  activityPanel(find(element, ".activity"), trace);
  const addLanes = rasterPanel(find(element, ".raster"), trace);
  worstPanel(find(element, ".worst"), trace);
  busiestPanel(find(element, ".busiest"), trace);
  historyPanel(find(element, ".history"), trace, addLanes);
  causePanel(find(element, ".cause"), trace);
  neighboursPanel(find(element, ".neighbours"), trace);
  return machinePanel(find(element, ".machine"), trace);
}

/** @param {About} about */
function build({ runs, whole, id_prefix: idPrefix, problem }) {
  const main = find(document, "main");
  if (problem) {
    Object.assign(find(document, "#failure"), { hidden: false, textContent: problem });
    return;
  }
  document.title = `${runs.map(run => run.folder).join(" and ")} - oscillon-view`;
  main.classList.toggle("pair", runs.length > 1);
  if (runs.length > 1) differencePanel(find(main, ".difference"));
  const machines = runs.map((run, trace) => addRun(main, run, trace));
  setUpTime(() => Promise.all(machines.map(machine => machine.updated)));
  setUpSearch();
  begin(whole, idPrefix);
  main.removeAttribute("aria-busy");
}

ask("about", {}).then(build);
