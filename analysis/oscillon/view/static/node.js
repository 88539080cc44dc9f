// The chosen node: its history, the cause of a change, and its neighbours.

import { button, find, make } from "./dom.js";
import { counted, exact, rounded } from "./numbers.js";
import { Panel } from "./panel.js";
import { listOf, show, showRange, view, watch } from "./view.js";

/**
 * @typedef {import("./panel.js").Named} Named
 * @typedef {{ text: string, nodes: number[] }} Constraint Its own node comes first, if it has one.
 * @typedef {{ label: string, tile: number, period: number, role: string, lacking?: string,
 *   disturbances?: string, mean?: { period: number, cycles: number[] } | null,
 *   source: "values" | "events", total: number, cycles: number[], texts: string[] }} NodeHistory
 * @typedef {{ text: string[], nodes: Named[], cycles: number[] }} Cause
 * @typedef {{ sources: Some<Named>, targets: Some<Named>, constraints: Some<Constraint>,
 *   is_mutual: boolean }} Neighbours
 */
/**
 * @template Item
 * @typedef {{ total: number, items: Item[] }} Some
 */

/** @param {Named} node */
export function nodeButton({ id, label }) {
  const element = button("node", label, () => show({ node: String(id), change: "" }));
  element.setAttribute("aria-pressed", String(String(id) === view.node));
  return element;
}

/**
 * It puts the constraint's nodes into the raster.
 * @param {Constraint} constraint
 */
export function constraintButton({ text, nodes }) {
  return button("link", text, () => nodes.length && show({ nodes: listOf(nodes), node: String(nodes[0]), change: "" }));
}

/** @param {string} head @param {number} total @param {HTMLElement[]} buttons */
function chips(head, total, buttons) {
  const heading = make("h3", "", total > buttons.length ? `${head}; the first ${buttons.length}` : head);
  return [heading, make("div", "chips", ...buttons)];
}

/** @param {HTMLElement} element */
function hideWithoutNode(element) {
  watch(() => {
    element.hidden = view.node === "";
  });
}

/** @param {NodeHistory} history */
function periodText({ period, disturbances, mean }) {
  if (!disturbances) return `a period of ${period.toFixed(3)} cycles`;
  const ran = mean ? `its mean over cycles ${mean.cycles.map(exact).join(" to ")} was ${mean.period.toFixed(3)}`
    : "it ran at others, which the trace lacks";
  return `a period of its own of ${period.toFixed(3)} cycles. Under ${disturbances}, ${ran}`;
}

/** @param {HTMLElement} element @param {number} trace @param {(nodes: number[]) => void} addLanes */
export function historyPanel(element, trace, addLanes) {
  const heading = find(element, "h2");
  const markChosen = () => element.querySelectorAll(".chips button").forEach(
    chip => chip.setAttribute("aria-pressed", String(chip.getAttribute("value") === view.change)));
  let named = "";
  watch(() => {
    if (view.node !== named) heading.textContent = `Node ${named = view.node}`;
    markChosen();
  });
  const question = () => (view.node ? { trace, node: view.node, from: view.from, to: view.to }
    : "Search for one or click one, to see its history, its causes and its neighbours.");
  return new Panel(element, "history", question, (/** @type {NodeHistory} */ answer, content) => {
    heading.textContent = `Node ${answer.label}`;
    const rows = () => answer.cycles.map((cycle, row) => {
      const text = `${exact(rounded(cycle, (view.to - view.from) / 10))}: ${answer.texts[row]}`;
      const chip = button("", text, () => show({ change: String(cycle), at: cycle }));
      return Object.assign(chip, { value: String(cycle), title: "Show the cause" });
    });
    const noun = answer.source === "values" ? "change" : "event";
    content.replaceChildren(
      make("p", "", answer.role),
      ...answer.lacking ? [make("p", "aside", answer.lacking)]
        : chips(`${counted(answer.total, noun)} in this range`, answer.total, rows()),
      button("action", "Add to the raster", () => addLanes([Number(view.node)])));
    markChosen();
    return `On tile ${exact(answer.tile)}, with ${periodText(answer)}.`;
  });
}

/** @param {Cause} cause */
function showChain({ nodes, cycles }) {
  const first = cycles[0], last = cycles[cycles.length - 1], room = Math.max((last - first) / 4, 0.01);
  const change = view.change || String(view.to);
  showRange(first - room, last + room, { nodes: listOf(nodes.map(node => node.id)), at: last, change });
}

/** @param {HTMLElement} element @param {number} trace */
export function causePanel(element, trace) {
  hideWithoutNode(element);
  const question = () => (view.node ? { trace, node: view.node, change: view.change || view.to } : "");
  return new Panel(element, "cause", question, (/** @type {Cause} */ answer, content) => {
    // The text is that of `explain`, which indents the events.
    const [headline, ...lines] = answer.text;
    const events = lines.filter(line => line.startsWith(" ")), remarks = lines.filter(line => !line.startsWith(" "));
    content.replaceChildren(
      make("p", "", headline), make("ol", "chain", ...events.map(line => make("li", "", line.trim()))),
      ...remarks.map(line => make("p", "aside", line)));
    if (answer.nodes.length) {
      content.append(...chips("Its nodes", 0, answer.nodes.map(nodeButton)),
        button("action", "Show the chain in the raster", () => showChain(answer)));
    }
    return view.change ? "" : "The last by the end of the range.";
  });
}

/** @param {HTMLElement} element @param {number} trace */
export function neighboursPanel(element, trace) {
  hideWithoutNode(element);
  const question = () => (view.node ? { trace, node: view.node } : "");
  return new Panel(element, "neighbours", question, (/** @type {Neighbours} */ answer, content) => {
    const { sources, targets, constraints } = answer;
    /** @param {string} head @param {Some<Named>} nodes */
    const listed = (head, { total, items }) => chips(`${head} ${counted(total, "node")}`, total, items.map(nodeButton));
    content.replaceChildren(
      ...answer.is_mutual ? listed("Feeds and is fed by", targets)
        : [...listed("Fed by", sources), ...listed("Feeds", targets)],
      ...constraints.total ? chips(`In ${counted(constraints.total, "constraint")}`, constraints.total,
        constraints.items.map(constraintButton)) : []);
    return "";
  });
}
