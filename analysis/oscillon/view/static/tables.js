// The worst constraints and the busiest nodes of the range.

import { find, make, table } from "./dom.js";
import { constraintButton, nodeButton } from "./node.js";
import { counted, exact } from "./numbers.js";
import { Panel } from "./panel.js";
import { show, view, watch } from "./view.js";

/**
 * @typedef {import("./node.js").Constraint} Constraint
 * @typedef {{ rows: (Constraint & { share: number, times: number })[], noun: string, violated: number,
 *   constraints: number }} Worst
 * @typedef {{ nodes: import("./panel.js").Named[], counts: number[], total: number }} Ranking
 * @typedef {{ values?: Ranking, events?: Ranking, has_events: boolean }} Busiest
 */

/** @param {number} share */
function percentage(share) {
  const bar = make("span", "bar");
  bar.style.setProperty("--share", `${100 * share}%`);
  return make("span", "", `${(100 * share).toFixed(1)}%`, bar);
}

/** @param {HTMLElement} element @param {number} trace */
export function worstPanel(element, trace) {
  const question = () => ({ trace, from: view.from, to: view.to });
  return new Panel(element, "worst", question, (/** @type {Worst} */ answer, content) => {
    content.hidden = answer.rows.length === 0;
    content.replaceChildren(table(["Constraint", "Time violated", "Times"],
      answer.rows.map(row => [constraintButton(row), percentage(row.share), exact(row.times)])));
    return `${exact(answer.violated)} of ${counted(answer.constraints, answer.noun)} violated at some time.`;
  });
}

/** @param {string} head @param {Ranking} ranking */
function ranked(head, { nodes, counts }) {
  return table(["Node", head], nodes.map((node, row) => [nodeButton(node), exact(counts[row])]));
}

/** @param {HTMLElement} element @param {number} trace */
export function busiestPanel(element, trace) {
  const allTiles = find(element, ".all-tiles");
  allTiles.title = "Show all tiles again";
  allTiles.addEventListener("click", () => show({ tile: "" }));
  watch(() => {
    allTiles.hidden = view.tile === "";
    allTiles.textContent = `On tile ${view.tile} ×`;
  });
  const question = () => ({ trace, from: view.from, to: view.to, tile: view.tile });
  return new Panel(element, "busiest", question, (/** @type {Busiest} */ answer, content) => {
    const { values, events, has_events: hasEvents } = answer;
    const lacking = make("p", "aside", hasEvents ? "" : "Run with --record events to rank them by events too.");
    content.replaceChildren(values ? ranked("Changes", values) : "", events ? ranked("Events", events) : lacking);
    const totals = [values && counted(values.total, "value change"), events && counted(events.total, "event")];
    return `${totals.filter(Boolean).join(" and ")}.`;
  });
}
