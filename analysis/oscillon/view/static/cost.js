// The cost or the objective over time.

import { find } from "./dom.js";
import { exact } from "./numbers.js";
import { Panel } from "./panel.js";
import { BLUE, TimePlot, mark, wholeTicks } from "./plot.js";
import { view } from "./view.js";

/** @typedef {(number | null)[]} Steps */
/**
 * @typedef {{ edges: number[], cost: Steps, least: Steps, most: Steps, is_binned: boolean, is_length: boolean,
 *   additions: number[], objective: string | null, unit: number }} Cost
 */

/** @param {Steps} steps */
const known = steps => steps.flatMap(step => (step === null ? [] : [step]));

/** Gives the steps as values of the objective, if there is one. */
function inObjective(/** @type {Cost} */ answer) {
  if (!answer.objective) return answer;
  const scaled = (/** @type {Steps} */ steps) => known(steps).map(step => Number((step * answer.unit).toPrecision(15)));
  const [least, most] = answer.unit < 0 ? [answer.most, answer.least] : [answer.least, answer.most];
  return { ...answer, cost: scaled(answer.cost), least: scaled(least), most: scaled(most) };
}

/** Logarithmic if the burst at the start would flatten the rest. Adding 1 keeps a cost of 0 on the axis. */
function axisFor(/** @type {Cost} */ answer) {
  const least = Math.min(...known(answer.least)), most = Math.max(...known(answer.most));
  const last = known(answer.cost).pop() || 0;
  if (answer.objective) return { place: (/** @type {number} */ cost) => cost, settings: {}, remark: "" };
  if (most <= 8 * Math.max(last, 5)) {
    const room = Math.max(0.06 * (most - least), 0.3);
    const settings = { range: [least - room, most + room], exponentformat: "none", ...wholeTicks(most - least) };
    return { place: (/** @type {number} */ cost) => cost, settings, remark: "" };
  }
  const place = (/** @type {number} */ cost) => Math.log10(1 + cost);
  const ticks = [0];
  for (let power = 1; power <= most; power *= 10) {
    ticks.push(...most > 300 * (1 + least) ? [power] : [power, 3 * power]);
  }
  if (most > 3000) ticks.splice(1, 1);
  const range = [place(least) - 0.1, place(most) + 0.1];
  const settings = { range, tickvals: ticks.map(place), ticktext: ticks.map(exact) };
  return { place, settings, remark: " The scale is logarithmic." };
}

/** @param {HTMLElement} element @param {number} trace */
export function costPanel(element, trace) {
  const plot = new TimePlot(element);
  const question = () => ({ trace, from: view.from, to: view.to });
  return new Panel(element, "cost", question, async (/** @type {Cost} */ given, content) => {
    const answer = inObjective(given);
    find(element, "h2").textContent = answer.objective ? "Objective" : "Cost";
    const costs = known(answer.cost);
    content.hidden = costs.length === 0;
    if (content.hidden) return "No tour was complete by the end of this range.";
    const { place, settings, remark } = axisFor(answer);
    /**
     * Each step is drawn from its left edge, so the last needs a point to end at.
     * @param {Steps} steps
     */
    const line = steps => {
      const customdata = [...steps, steps[steps.length - 1]];
      const y = customdata.map(cost => (cost === null ? null : place(cost)));
      return { mode: "lines", x: answer.edges, y, customdata };
    };
    const band = { line: { shape: "hv", width: 0 }, hoverinfo: "skip", fillcolor: "#2563a833" };
    const envelope = [{ ...line(answer.least), ...band }, { ...line(answer.most), ...band, fill: "tonexty" }];
    const title = { text: answer.objective || (answer.is_length ? "Tour length" : "Violated") };
    await plot.draw([
      ...answer.is_binned ? envelope : [],
      {
        ...line(answer.cost), line: { shape: "hv", width: 1.4, color: BLUE },
        hovertemplate: "%{customdata:,} at cycle %{x}<extra></extra>",
      },
    ], 120, { ...settings, title }, answer.additions.map(mark));
    return `Least ${exact(Math.min(...known(answer.least)))}, most ${exact(Math.max(...known(answer.most)))}, `
      + `last ${exact(costs[costs.length - 1])}.${remark}`
      + (answer.is_binned ? " A band shows its range in each step." : "");
  });
}
