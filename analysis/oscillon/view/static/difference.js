// Where two runs part, and how many of their variables differ.

import { find, make } from "./dom.js";
import { Panel } from "./panel.js";
import { BLUE, TimePlot, mark, wholeTicks } from "./plot.js";
import { listOf, showRange, view } from "./view.js";

/**
 * @typedef {{ text: string[], parting: number | null, nodes: number[], cycle: number[],
 *   differing: number[] }} Difference
 */

/** @param {HTMLElement} element */
export function differencePanel(element) {
  element.hidden = false;
  const plot = new TimePlot(element), go = find(element, ".go");
  const question = () => ({ from: view.from, to: view.to });
  return new Panel(element, "difference", question, async (/** @type {Difference} */ answer) => {
    const { parting, nodes, differing } = answer, most = Math.max(...differing, 1);
    find(element, "ul").replaceChildren(...answer.text.map(line => make("li", "", line)));
    go.hidden = parting === null;
    go.onclick = () => parting === null || showRange(parting - 0.5, parting + 0.5,
      { at: parting, nodes: listOf(nodes), node: String(nodes[0]), change: "" });
    await plot.draw([{
      mode: "lines", x: answer.cycle, y: differing, line: { color: BLUE, width: 1.4 }, fill: "tozeroy",
      fillcolor: "#2563a822", hovertemplate: "%{y:,} at cycle %{x}<extra></extra>",
    }], 100, { range: [0, 1.08 * most], title: { text: "Differing" }, ...wholeTicks(most) },
    parting === null ? [] : [mark(parting)]);
    return differing.length ? "" : "Only one of them holds this range.";
  });
}
