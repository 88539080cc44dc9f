// All use of Plotly. It reads tags in labels, so no name from a trace is ever given to it.

import { find } from "./dom.js";
import { cursorShare, cycleAt, show, showRange, view, watch, whole } from "./view.js";

/** @typedef {Record<string, unknown>} Settings */
/** @typedef {{ x: number, y: number, customdata?: any }} Point */
/** @typedef {HTMLElement & { on(name: string, listener: (event: any) => void): void }} Graph */
/**
 * @type {{ react(element: HTMLElement, series: Settings[], layout: Settings, config: Settings): Promise<Graph>,
 *   Plots: { resize(element: HTMLElement): void } }}
 */
const Plotly = Reflect.get(window, "Plotly");

export const BLUE = "#2563a8", GREY = "#5b6573", GRID = "#e8ebef";
export const BLUES = ["#f1f5fb", "#a9c8e8", "#4f8fcb", "#1f5596", "#122f5c"];
/** The same for all plots over time, so that their axes line up. */
const MARGIN = { left: 150, right: 24, top: 6, bottom: 22 };

/**
 * For a heat map of even cells. Plotly then makes an image of one pixel a cell, which the style sheet keeps sharp.
 * That is many times as fast as its rectangles.
 */
export const EVEN_CELLS = { type: "heatmap", zsmooth: "fast", showscale: false };

/** @param {string[]} colours */
export function scale(colours) {
  return colours.map((colour, index) => [index / (colours.length - 1), colour]);
}

/**
 * Many lines as one shape. As a series, each would be an element of its own, which is many times slower.
 * @param {number[][]} lines Each x, y, x, y.
 * @param {string} color
 * @param {number} width
 * @param {"above" | "below"} layer Against the series.
 * @returns {Settings[]} None if there are no lines.
 */
export function segments(lines, color, width, layer) {
  const path = lines.map(([x0, y0, x1, y1]) => `M${x0},${y0}L${x1},${y1}`).join("");
  return path ? [{ type: "path", path, line: { color, width }, layer }] : [];
}

export class Plot {
  /** @param {HTMLElement} element @param {Record<string, (event: any) => void>} listeners */
  constructor(element, listeners) {
    this.element = element;
    this.listeners = listeners;
    this.width = 0;
  }

  /** @param {Settings[]} series @param {Settings} layout */
  async draw(series, layout) {
    const isFirst = this.width === 0;
    this.width = this.element.clientWidth || 1;
    this.element.style.height = `${layout.height}px`;
    const graph = await Plotly.react(this.element, series, {
      font: { family: "system-ui, sans-serif", size: 11, color: GREY }, showlegend: false, hovermode: "closest",
      hoverlabel: { bgcolor: "#1f2937", bordercolor: "#1f2937", font: { color: "white", size: 12 } }, ...layout,
    }, { displayModeBar: false, doubleClick: false, showTips: false, showAxisRangeEntryBoxes: false });
    if (!isFirst) return;
    Object.entries(this.listeners).forEach(([name, listener]) => graph.on(name, listener));
    new ResizeObserver(() => {
      if ([0, this.width].includes(this.element.clientWidth)) return;
      this.width = this.element.clientWidth;
      Plotly.Plots.resize(this.element);
    }).observe(this.element);
  }
}

/** A plot over the shared time axis. Dragging zooms, and a click moves the cursor. */
export class TimePlot {
  /**
   * @param {HTMLElement} panel
   * @param {(point: Point) => void} [onPoint]
   */
  constructor(panel, onPoint) {
    const timeline = find(panel, ".timeline"), element = find(timeline, ".graph");
    for (const [side, pixels] of Object.entries(MARGIN)) timeline.style.setProperty(`--${side}`, `${pixels}px`);
    watch(() => timeline.style.setProperty("--at", String(cursorShare())));
    element.addEventListener("click", event => {
      const box = element.getBoundingClientRect();
      const share = (event.clientX - box.left - MARGIN.left) / (box.width - MARGIN.left - MARGIN.right);
      if (share >= 0 && share <= 1) show({ at: cycleAt(share) }, { fleeting: true });
    });
    this.plot = new Plot(element, {
      plotly_relayout: changes => {
        const [from, to] = [changes["xaxis.range[0]"], changes["xaxis.range[1]"]];
        if (from === undefined && to === undefined) return;
        showRange(from === undefined ? view.from : from, to === undefined ? view.to : to);
      },
      plotly_doubleclick: () => showRange(whole.from, whole.to),
      plotly_click: event => onPoint && onPoint(event.points[0]),
    });
  }

  /**
   * @param {Settings[]} series
   * @param {number} height Of the area within the axes.
   * @param {Settings} yaxis
   * @param {Settings[]} shapes
   */
  draw(series, height, yaxis, shapes = []) {
    const { left, right, top, bottom } = MARGIN;
    return this.plot.draw(series, {
      height: height + top + bottom, shapes,
      margin: { l: left, r: right, t: top, b: bottom, autoexpand: false },
      xaxis: {
        type: "linear", range: [view.from, view.to], exponentformat: "none", separatethousands: true, tickangle: 0,
        zeroline: false, gridcolor: GRID, showline: true, linecolor: "#c9d0da", ticks: "outside", ticklen: 3,
        tickcolor: "#c9d0da", ticklabeloverflow: "allow", nticks: view.to > 1000 * (view.to - view.from) ? 6 : 0,
      },
      yaxis: {
        type: "linear", fixedrange: true, zeroline: false, gridcolor: GRID, separatethousands: true,
        ticklabeloverflow: "allow", ...yaxis,
      },
    });
  }
}

/**
 * Whole ticks for an axis of counts up to this.
 * @param {number} most
 */
export function wholeTicks(most) {
  return most < 6 ? { dtick: 1 } : { nticks: 5 };
}

/**
 * A dashed line across a plot.
 * @param {number} cycle
 */
export function mark(cycle) {
  const line = { color: GREY, width: 1, dash: "dash" };
  return { type: "line", x0: cycle, x1: cycle, yref: "paper", y0: 0, y1: 1, line };
}
