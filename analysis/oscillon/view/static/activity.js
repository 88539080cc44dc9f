// How activity moves over the tiles in time.

import { figure, sum, usualRange } from "./numbers.js";
import { Panel } from "./panel.js";
import { BLUES, EVEN_CELLS, TimePlot, scale, wholeTicks } from "./plot.js";
import { view } from "./view.js";

/** @typedef {"events" | "values"} Source */
/**
 * @typedef {{ edges: number[], counts: number[][], source: Source, tiles: number,
 *   tiles_per_group: number }} Activity
 */

export const ROWS = { events: "events", values: "value changes" };

/** @param {HTMLElement} element @param {number} trace */
export function activityPanel(element, trace) {
  const plot = new TimePlot(element);
  const question = () => ({ trace, from: view.from, to: view.to });
  return new Panel(element, "activity", question, async (/** @type {Activity} */ answer) => {
    const { edges, counts, tiles, tiles_per_group: group } = answer, rows = ROWS[answer.source];
    const firsts = [...counts.map((_, row) => row * group), tiles];
    const rates = counts.map((row, index) => row.map(
      (count, bin) => count / (edges[bin + 1] - edges[bin]) / (firsts[index + 1] - firsts[index])));
    const [least, most] = usualRange(rates.flat());
    const yaxis = { range: [tiles - 0.5, -0.5], title: { text: "Tile" }, showgrid: false, ...wholeTicks(tiles) };
    await plot.draw([{
      ...EVEN_CELLS, x: edges, y: firsts.map((_, row) => row * group - 0.5), z: rates, zmin: least, zmax: most,
      colorscale: scale(BLUES),
      hovertemplate: `${group > 1 ? "Around tile" : "Tile"} %{y:,.0f}: %{z:,.3~r} ${rows} a cycle<extra></extra>`,
    }], tiles > 3 ? 110 : 50, yaxis);
    const mean = sum(counts.map(sum)) / (edges[edges.length - 1] - edges[0]);
    return `${figure(mean)} ${rows} a cycle. From pale to dark, ${figure(least)} to ${figure(most)} on a tile.`
      + (answer.source === "values" ? " Run with --record events to see the events." : "");
  });
}
