// A lane for each chosen node, with its events and its values.

import { button, find, findInput, key, make } from "./dom.js";
import { nodeButton } from "./node.js";
import { counted, exact, usualRange } from "./numbers.js";
import { Panel } from "./panel.js";
import { BLUE, EVEN_CELLS, GREY, TimePlot, scale, segments } from "./plot.js";
import { listOf, show, view, watch } from "./view.js";

/** @typedef {{ cycle: number[], lane: number[], what: number[] }} Rows */
/** @typedef {{ edges: number[], counts: number[][] }} Bins */
/** @typedef {{ total: number, rows?: Rows, bins?: Bins }} Marks */
/**
 * @typedef {{ nodes: import("./panel.js").Named[], left_out: number, unrecorded: number, span: number[],
 *   before: (number | null)[], value_names: Record<number, string>, changes: Marks, events?: Marks }} Raster
 */

const LANE_PIXELS = 19, STRIPS = [0, 1, 2, 3];
/** Each dot is an element, so more changes than this are drawn as dashes. */
const MOST_DOTS = 200;
const COLOURS = ["#8b95a3", BLUE, "#2f9e77", "#b8508f", "#c9a20a", "#7a5cc7", "#c8473d", "#1aa3b8", "#7d8f2a"];
const CHANGES = "#2f9e77";

/** @param {number} value */
const colourOf = value => COLOURS[value % COLOURS.length];

/**
 * Counts in some of each lane's strips. The last strip parts it from the next lane.
 * @param {Bins} bins @param {number[]} filled @param {string} colour @param {string} noun
 */
function strips(bins, filled, colour, noun) {
  const gaps = bins.counts[0].map(() => null), height = 1 / STRIPS.length;
  const z = bins.counts.map(row => row.map(count => count || null))
    .flatMap(row => STRIPS.map(strip => (filled.includes(strip) ? row : gaps)));
  return {
    ...EVEN_CELLS, x: bins.edges, y0: height - 0.5, dy: height, z,
    zmin: 0, zmax: usualRange(bins.counts.flat())[1], colorscale: scale(["#ffffff", colour]),
    hoverongaps: false, hovertemplate: `%{z:,} ${noun}<extra></extra>`,
  };
}

/**
 * For each value, a band wherever a variable has it.
 * @param {Raster} answer
 * @param {Rows} rows
 */
function bands(answer, rows) {
  /** @type {Map<number, number[][]>} */
  const byValue = new Map(Object.keys(answer.value_names).map(value => [Number(value), []]));
  const values = [...answer.before], since = values.map(() => answer.span[0]);
  /** @param {number} lane @param {number} cycle */
  const close = (lane, cycle) => {
    const value = values[lane], lines = value === null ? undefined : byValue.get(value);
    if (lines) lines.push([since[lane], lane, cycle, lane]);
    since[lane] = cycle;
  };
  rows.lane.forEach((lane, row) => {
    close(lane, rows.cycle[row]);
    values[lane] = rows.what[row];
  });
  values.forEach((_, lane) => close(lane, answer.span[1]));
  return [...byValue].flatMap(
    ([value, lines]) => segments(lines, colourOf(value) + (value ? "55" : "22"), 13, "below"));
}

/** @param {Rows} rows @param {number} half Of their height, in lanes. */
function uprights({ cycle, lane }, half) {
  return cycle.map((at, row) => [at, lane[row] - half, at, lane[row] + half]);
}

/** @param {Rows} rows */
function dashes(rows) {
  const lines = uprights(rows, 0.12);
  return COLOURS.flatMap(
    colour => segments(lines.filter((_, row) => colourOf(rows.what[row]) === colour), colour, 2.5, "above"));
}

/** @param {Raster} answer */
function shapes(answer) {
  const { changes, events } = answer;
  return [
    ...changes.rows ? bands(answer, changes.rows) : [],
    ...events && events.rows ? segments(uprights(events.rows, 0.33), "#374151", 1, "above") : [],
    ...changes.rows && changes.total > MOST_DOTS ? dashes(changes.rows) : [],
  ];
}

/** @param {Raster} answer */
function series({ events, changes, ...answer }) {
  const drawn = [];
  if (events && events.bins) drawn.push(strips(events.bins, [2], GREY, "events"));
  if (changes.bins) drawn.push(strips(changes.bins, events && events.bins ? [0, 1] : [0, 1, 2], CHANGES, "changes"));
  if (events && events.rows) {
    // This only labels the ticks, which are shapes.
    drawn.push({
      mode: "none", name: "events", x: events.rows.cycle, y: events.rows.lane, customdata: events.rows.what,
      hovertemplate: "Port %{customdata} at cycle %{x:,.12~r}<extra></extra>",
    });
  }
  if (changes.rows) {
    drawn.push({
      mode: changes.total > MOST_DOTS ? "none" : "markers", name: "changes",
      x: changes.rows.cycle, y: changes.rows.lane,
      customdata: changes.rows.what.map(value => answer.value_names[value]),
      marker: { size: 7, color: changes.rows.what.map(colourOf) },
      hovertemplate: "Becomes %{customdata} at cycle %{x:,.12~r}. Click for the cause<extra></extra>",
    });
  }
  return drawn;
}

/** @param {Raster} answer */
function legend({ events, changes, value_names: names }) {
  const values = Object.entries(names).slice(0, COLOURS.length)
    .map(([value, name]) => key(colourOf(Number(value)), name));
  return [...changes.rows ? values : [key(["#ffffff", CHANGES], "changes")],
    ...events ? [events.rows ? make("li", "", "| event") : key(["#ffffff", GREY], "events")] : []];
}

/** @param {Raster} answer */
function note({ events, changes, left_out: leftOut, unrecorded }) {
  return [
    `${events ? `${counted(events.total, "event")} and ` : ""}${counted(changes.total, "value change")}.`,
    changes.bins || (events && events.bins) ? "Zoom in to see each one." : "",
    events ? "" : "Run with --record events to see the events.",
    unrecorded ? `--record-nodes left out ${exact(unrecorded)} of these nodes.` : "",
    leftOut ? `There is no room for ${exact(leftOut)} more.` : "",
  ].filter(Boolean).join(" ");
}

/**
 * @param {HTMLElement} element
 * @param {number} trace
 * @returns A function that adds lanes.
 */
export function rasterPanel(element, trace) {
  /** @type {number[]} */
  let ids = [];
  const plot = new TimePlot(element, point => {
    const id = ids[Math.round(point.y)];
    if (id !== undefined) show({ node: String(id), change: String(point.x) });
  });
  const input = findInput(element, "input"), lanes = find(element, ".lanes");
  input.addEventListener("change", () => show({ nodes: input.value.trim() }));
  let listed = "";
  watch(() => {
    if (view.nodes !== listed) input.value = listed = view.nodes;
    [...lanes.querySelectorAll(".node")].forEach(
      (label, lane) => label.setAttribute("aria-pressed", String(String(ids[lane]) === view.node)));
  });

  const question = () => ({ trace, from: view.from, to: view.to, nodes: view.nodes });
  new Panel(element, "raster", question, async (/** @type {Raster} */ answer) => {
    ids = answer.nodes.map(node => node.id);
    lanes.replaceChildren(...answer.nodes.map(node => {
      const remove = button("remove", "×", () => show({ nodes: listOf(ids.filter(id => id !== node.id)) }));
      remove.title = "Remove this lane";
      return make("li", "", remove, nodeButton(node));
    }));
    find(element, ".legend").replaceChildren(...legend(answer));
    const count = Math.max(ids.length, 1);
    const yaxis = { range: [count - 0.5, -0.5], visible: false };
    await plot.draw(series(answer), LANE_PIXELS * count, yaxis, shapes(answer));
    return note(answer);
  });
  return (/** @type {number[]} */ more) => show({ nodes: listOf([...new Set([...more, ...ids])]) });
}
