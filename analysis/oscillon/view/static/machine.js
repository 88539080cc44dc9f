// The tiles and the links, at the time of the cursor.

import { ROWS } from "./activity.js";
import { find, key } from "./dom.js";
import { counted, exact, figure, rounded, sum } from "./numbers.js";
import { Panel, ask } from "./panel.js";
import { GREY, Plot, scale, segments } from "./plot.js";
import { show, view } from "./view.js";

/**
 * @typedef {{ tiles: number, stations: number[][], dead_tiles: number[], boxes: number[][][], lines: number[][],
 *   ids: number[], source: number[], target: number[], dead: boolean[], is_wide: boolean[], link_count: number,
 *   topology: string, faults: string, problem?: string }} Plan The lists by link have only those that are drawn.
 * @typedef {{ packets: number[], dropped: number[], all_packets: number, all_dropped: number,
 *   packet_cycles: number, usual_load: number, is_whole_run: boolean }} Loads
 * @typedef {{ window: number[], source: import("./activity.js").Source, counts: number[], usual_rate: number,
 *   links?: Loads, links_problem?: string }} Machine
 */

/** Light enough for the links to show on them. */
const RATES = ["#f1f5fb", "#cfe0f3", "#a3c4e8", "#6ba1d6", "#3575b8"];
const LOADS = ["#d5dae1", "#f3cf9b", "#eeb26a", "#e6933c", "#d9730d", "#b4540c", "#853a0c"];
const DROPS = "#d1242f", DEAD = "#1f2937", BOXES = "#98a2b0";
/** More would hide the machine. */
const MOST_CROSSES = 100;
/** A scale's top, against the greatest mean. */
const HEADROOM = 1.4;

/** The left, top, right and bottom of all that is drawn. */
function bounds(/** @type {Plan} */ plan) {
  const edges = [-0.55, -0.55, 0.55, 0.55];
  const hold = (/** @type {number} */ x, /** @type {number} */ y, /** @type {number} */ margin) => {
    [x, y].forEach((place, axis) => {
      edges[axis] = Math.min(edges[axis], place - margin);
      edges[axis + 2] = Math.max(edges[axis + 2], place + margin);
    });
  };
  plan.stations.forEach(([x, y], station) => hold(x, y, station < plan.tiles ? 0.55 : 0.2));
  for (const [x0, y0, x1, y1] of [...plan.lines, ...plan.boxes.flat()]) {
    hold(x0, y0, 0.1);
    hold(x1, y1, 0.1);
  }
  return edges;
}

/**
 * @param {Plan} plan
 * @param {number[]} rates
 * @param {number} most
 * @param {string} rows
 * @param {number} pitch The pixels from tile to tile.
 */
function tileSeries(plan, rates, most, rows, pitch) {
  const places = plan.stations.slice(0, plan.tiles);
  const [across, down] = [0, 1].map(axis => places.reduce((far, place) => Math.max(far, place[axis] + 1), 1));
  /** @returns {(number | null)[][]} */
  const grid = () => Array.from({ length: down }, () => Array(across).fill(null));
  const z = grid(), customdata = grid();
  places.forEach(([x, y], tile) => {
    z[y][x] = rates[tile];
    customdata[y][x] = tile;
  });
  for (const [x, y] of plan.dead_tiles.map(tile => places[tile])) z[y][x] = null;
  const gap = pitch < 5 ? 0 : Math.round(pitch * (plan.lines.length && pitch > 25 ? 0.36 : 0.12));
  return {
    type: "heatmap", z, customdata, zmin: 0, zmax: most, colorscale: scale(RATES), showscale: false, xgap: gap,
    ygap: gap, hoverongaps: false, hovertemplate: `Tile %{customdata}: %{z:,.3~r} ${rows} a cycle<extra></extra>`,
  };
}

/** Nearer the start, which parts it from the link back. */
function middle(/** @type {number[]} */ [x0, y0, x1, y1]) {
  return [0.6 * x0 + 0.4 * x1, 0.6 * y0 + 0.4 * y1];
}

/** @param {number[]} place @param {number} arm */
function cross([x, y], arm) {
  return [[x - arm, y - arm, x + arm, y + arm], [x - arm, y + arm, x + arm, y - arm]];
}

/** The tiers' units, and the dead tiles. */
function floorShapes(/** @type {Plan} */ plan, /** @type {number} */ pitch) {
  const sides = plan.boxes.flat()
    .flatMap(([x0, y0, x1, y1]) => [[x0, y0, x1, y0], [x1, y0, x1, y1], [x1, y1, x0, y1], [x0, y1, x0, y0]]);
  const crosses = plan.dead_tiles.flatMap(tile => cross(plan.stations[tile], Math.max(0.27, 1.5 / pitch)));
  return [...segments(sides, BOXES, 1, "below"), ...segments(crosses, DEAD, pitch > 25 ? 2 : 1.3, "above")];
}

/**
 * The links by load, their drops, and the routers.
 * @param {Plan} plan
 * @param {Loads} loads
 * @param {number} pitch The pixels from tile to tile.
 */
function linkShapes(plan, loads, pitch) {
  /** @type {number[][][][]} */
  const classes = LOADS.map(() => [[], []]);
  loads.packets.forEach((packets, link) => {
    const share = packets && Math.sqrt(packets / loads.packet_cycles / (HEADROOM * loads.usual_load));
    const rank = Math.min(Math.ceil(share * (LOADS.length - 1)), LOADS.length - 1);
    if (!plan.dead[link]) classes[rank][Number(plan.is_wide[link])].push(plan.lines[link]);
  });
  const width = Math.min(Math.max(pitch / 70, 0.45), 1.1), arm = Math.min(2.5 / pitch, 0.25), half = 4 / pitch;
  const crosses = [...loads.dropped.keys()].filter(link => loads.dropped[link])
    .sort((one, other) => loads.dropped[other] - loads.dropped[one]).slice(0, MOST_CROSSES)
    .flatMap(link => cross(middle(plan.lines[link]), arm));
  const routers = plan.stations.slice(plan.tiles).map(([x, y]) => [x - half, y, x + half, y]);
  return [
    ...classes.flatMap((byWidth, rank) => byWidth.flatMap(
      (lines, wide) => segments(lines, LOADS[rank], width * (0.8 + 0.45 * rank) + wide, "above"))),
    ...segments(plan.lines.filter((_, link) => plan.dead[link]), DEAD, 1.6, "above"),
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
  const traffic = (/** @type {number} */ link) =>
    `${figure(loads.packets[link] / loads.packet_cycles)} packets a cycle, ${exact(loads.dropped[link])} dropped`;
  const places = plan.lines.map(middle);
  return {
    mode: "none", x: places.map(place => place[0]), y: places.map(place => place[1]),
    hovertemplate: "%{text}<extra></extra>",
    text: plan.source.map((source, link) => `Link ${plan.ids[link]}, ${name(source)} to ${name(plan.target[link])}<br>`
      + (plan.dead[link] ? "dead" : traffic(link))),
  };
}

/** @param {Plan} plan @param {Machine} answer */
function aboutLinks(plan, { links, links_problem: problem }) {
  if (!links) return `No links are drawn: ${problem}.`;
  if (!plan.lines.length) return "No event leaves a tile, so there are no links.";
  const counts = `A ${plan.topology} with ${counted(plan.link_count, "link")}: `
    + `${counted(links.all_packets, "packet")} sent and ${exact(links.all_dropped)} dropped`;
  return counts + (links.is_whole_run ? " in the whole run. Run with --record packets to see them over time." : ".")
    + (plan.faults ? ` It has ${plan.faults}.` : "")
    + (plan.lines.length < plan.link_count ? ` Only the upper tiers' ${exact(plan.lines.length)} are drawn.` : "");
}

/** @param {HTMLElement} element @param {number} trace */
export function machinePanel(element, trace) {
  /** @type {Promise<Plan>} */
  const planned = ask("plan", { trace });
  const plot = new Plot(find(element, ".graph"), {
    // The point may be that of a link across the tile.
    plotly_click: async ({ points: [point] }) => {
      const { stations, tiles } = await planned;
      const tile = stations.findIndex(([x, y]) => x === Math.round(point.x) && y === Math.round(point.y));
      if (tile >= 0 && tile < tiles) show({ tile: String(tile) });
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
    const [left, top, right, bottom] = bounds(plan);
    // Boxes within boxes need all the room that there is.
    const side = plan.boxes.length ? Math.min(Math.max(element.clientWidth - 30, 380), 640) : 380;
    const pitch = side / Math.max(right - left, bottom - top);
    const series = tileSeries(plan, rates, most, rows, pitch);
    const axis = { visible: false, fixedrange: true, constrain: "domain" };
    const hasLinks = links && plan.lines.length > 0;
    await plot.draw([series, ...hasLinks ? [linkLabels(plan, links)] : []], {
      shapes: [...floorShapes(plan, pitch), ...hasLinks ? linkShapes(plan, links, pitch) : []],
      height: plan.tiles > 1 ? Math.max(Math.round(pitch * (bottom - top)), 120) : 120,
      margin: { l: 0, r: 0, t: 4, b: 4 }, dragmode: false, hoverdistance: 5,
      xaxis: { ...axis, range: [left, right] },
      yaxis: { ...axis, range: [bottom, top], scaleanchor: "x" },
    });
    const dropping = links ? links.dropped.filter(Boolean).length : 0;
    find(element, ".legend").replaceChildren(
      key(RATES, `0 to ${figure(most)} ${rows} a cycle`),
      ...hasLinks ? [key(LOADS, `0 to ${figure(HEADROOM * links.usual_load)} packets a cycle`)] : [],
      ...dropping ? [key(DROPS, dropping > MOST_CROSSES ? `the ${MOST_CROSSES} worst drops` : "drops")] : [],
      ...plan.faults ? [key(DEAD, "dead")] : []);
    find(element, ".links").textContent = aboutLinks(plan, answer);
    const [first, last] = [from, to].map(cycle => exact(rounded(cycle, 10 * (to - from))));
    return `Cycles ${first} to ${last}: ${counted(sum(answer.counts), rows.slice(0, -1))}.`;
  });
}
