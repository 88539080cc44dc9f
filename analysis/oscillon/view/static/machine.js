// The tiles and the links, at the time of the cursor.

import { ROWS } from "./activity.js";
import { find, key } from "./dom.js";
import { counted, exact, figure, rounded, sum } from "./numbers.js";
import { Panel, ask } from "./panel.js";
import { GREY, Plot, scale, segments } from "./plot.js";
import { show, view } from "./view.js";

/**
 * @typedef {{ tiles: number, stations: number[][], lines: number[][], topology: string, source: number[],
 *   target: number[], problem?: string }} Plan
 * @typedef {{ packets: number[], dropped: number[], packet_cycles: number, usual_load: number,
 *   is_whole_run: boolean }} Loads
 * @typedef {{ window: number[], source: import("./activity.js").Source, counts: number[], usual_rate: number,
 *   links?: Loads, links_problem?: string }} Machine
 */

/** Light enough for the links to show on them. */
const RATES = ["#f1f5fb", "#cfe0f3", "#a3c4e8", "#6ba1d6", "#3575b8"];
const LOADS = ["#d5dae1", "#f3cf9b", "#eeb26a", "#e6933c", "#d9730d", "#b4540c", "#853a0c"];
const DROPS = "#d1242f";
/** A scale's top, against the greatest mean. */
const HEADROOM = 1.4;

/** @param {Plan} plan @param {number[]} rates @param {number} most @param {string} rows */
function tileSeries(plan, rates, most, rows) {
  const places = plan.stations.slice(0, plan.tiles);
  const [across, down] = [0, 1].map(axis => places.reduce((far, place) => Math.max(far, place[axis] + 1), 1));
  /** @returns {(number | null)[][]} */
  const grid = () => Array.from({ length: down }, () => Array(across).fill(null));
  const z = grid(), customdata = grid();
  places.forEach(([x, y], tile) => {
    z[y][x] = rates[tile];
    customdata[y][x] = tile;
  });
  const pitch = 380 / (Math.max(across, down) + 0.8);
  const gap = pitch < 5 ? 0 : Math.round(pitch * (plan.lines.length && pitch > 25 ? 0.36 : 0.12));
  const series = {
    type: "heatmap", z, customdata, zmin: 0, zmax: most, colorscale: scale(RATES), showscale: false, xgap: gap,
    ygap: gap, hoverongaps: false, hovertemplate: `Tile %{customdata}: %{z:,.3~r} ${rows} a cycle<extra></extra>`,
  };
  return { series, across, down, pitch };
}

/** Nearer the start, which parts it from the link back. */
function middle(/** @type {number[]} */ [x0, y0, x1, y1]) {
  return [0.6 * x0 + 0.4 * x1, 0.6 * y0 + 0.4 * y1];
}

/**
 * The links by load, their drops, and the routers.
 * @param {Plan} plan
 * @param {Loads} loads
 * @param {number} pitch The pixels from tile to tile.
 */
function linkShapes(plan, loads, pitch) {
  /** @type {number[][][]} */
  const classes = LOADS.map(() => []);
  loads.packets.forEach((packets, link) => {
    const share = packets && Math.sqrt(packets / loads.packet_cycles / (HEADROOM * loads.usual_load));
    classes[Math.min(Math.ceil(share * (LOADS.length - 1)), LOADS.length - 1)].push(plan.lines[link]);
  });
  const width = Math.min(Math.max(pitch / 70, 0.45), 1.1), arm = Math.min(2.5 / pitch, 0.25), half = 4 / pitch;
  const crosses = plan.lines.filter((_, link) => loads.dropped[link]).map(middle)
    .flatMap(([x, y]) => [[x - arm, y - arm, x + arm, y + arm], [x - arm, y + arm, x + arm, y - arm]]);
  const routers = plan.stations.slice(plan.tiles).map(([x, y]) => [x - half, y, x + half, y]);
  return [
    ...classes.flatMap((lines, rank) => segments(lines, LOADS[rank], width * (0.8 + 0.45 * rank), "above")),
    ...pitch > 25 ? segments(routers, GREY, 8, "above") : [],
    ...segments(crosses, DROPS, 1.6, "above"),
  ];
}

/** A series that draws nothing, for the pointer to find. */
function linkLabels(/** @type {Plan} */ plan, /** @type {Loads} */ loads) {
  /** @param {number} station */
  const name = station => {
    if (station < 0) return "all tiles";
    return station < plan.tiles ? `tile ${station}` : `router ${station - plan.tiles}`;
  };
  const places = plan.lines.map(middle);
  return {
    mode: "none", x: places.map(place => place[0]), y: places.map(place => place[1]),
    hovertemplate: "%{text}<extra></extra>",
    text: plan.source.map((source, link) => `Link ${link}, ${name(source)} to ${name(plan.target[link])}<br>`
      + `${figure(loads.packets[link] / loads.packet_cycles)} packets a cycle, ${exact(loads.dropped[link])} dropped`),
  };
}

/** @param {Plan} plan @param {Machine} answer */
function aboutLinks(plan, { links, links_problem: problem }) {
  if (!links) return `No links are drawn: ${problem}.`;
  if (!plan.lines.length) return "No event leaves a tile, so there are no links.";
  const counts = `A ${plan.topology} of ${counted(plan.lines.length, "link")}: `
    + `${counted(sum(links.packets), "packet")} sent and ${exact(sum(links.dropped))} dropped`;
  if (!links.is_whole_run) return `${counts}.`;
  return `${counts} in the whole run. Run with --record packets to see them over time.`;
}

/** @param {HTMLElement} element @param {number} trace */
export function machinePanel(element, trace) {
  /** @type {Promise<Plan>} */
  const planned = ask("plan", { trace });
  const plot = new Plot(find(element, ".graph"), {
    // The point may be that of a link across the tile. No router stands at whole numbers.
    plotly_click: async ({ points: [point] }) => {
      const tile = (await planned).stations.findIndex(
        ([x, y]) => x === Math.round(point.x) && y === Math.round(point.y));
      if (tile >= 0) show({ tile: String(tile) });
    },
  });
  const question = () => ({ trace, from: view.from, to: view.to, at: view.at });
  return new Panel(element, "machine", question, async (/** @type {Machine} */ answer, content) => {
    const plan = await planned, { links, window: [from, to] } = answer, rows = ROWS[answer.source];
    if (!plan.stations) {
      content.hidden = true;
      return `Nothing to show: ${plan.problem}`;
    }
    const most = HEADROOM * answer.usual_rate || 1;
    const rates = answer.counts.map(count => count / (to - from));
    const { series, across, down, pitch } = tileSeries(plan, rates, most, rows);
    const isGrid = ["mesh", "torus"].includes(plan.topology);
    const before = plan.topology === "bus" ? 0.9 : 0.55, after = plan.topology === "torus" ? 0 : isGrid ? 0.3 : 0.45;
    const axis = { visible: false, fixedrange: true, constrain: "domain" };
    const hasLinks = links && plan.lines.length > 0;
    await plot.draw([series, ...hasLinks ? [linkLabels(plan, links)] : []], {
      shapes: hasLinks ? linkShapes(plan, links, pitch) : [],
      height: plan.tiles > 1 ? Math.max(Math.round(pitch * (down + 0.8)), 120) : 120,
      margin: { l: 0, r: 0, t: 4, b: 4 }, dragmode: false, hoverdistance: 5,
      xaxis: { ...axis, range: [-before, across - after] },
      yaxis: { ...axis, range: [down - after, -0.55], scaleanchor: "x" },
    });
    find(element, ".legend").replaceChildren(
      key(RATES, `0 to ${figure(most)} ${rows} a cycle`),
      ...hasLinks ? [key(LOADS, `0 to ${figure(HEADROOM * links.usual_load)} packets a cycle`)] : [],
      ...hasLinks && sum(links.dropped) ? [key(DROPS, "drops")] : []);
    find(element, ".links").textContent = aboutLinks(plan, answer);
    const [first, last] = [from, to].map(cycle => exact(rounded(cycle, 10 * (to - from))));
    return `Cycles ${first} to ${last}: ${counted(sum(answer.counts), rows.slice(0, -1))}.`;
  });
}
