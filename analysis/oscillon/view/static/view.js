// What the page shows. It is kept in the address, so that Back undoes a step and a link shows the same.

import { clamp, rounded } from "./numbers.js";

/**
 * Times are in cycles. What is not chosen is empty text.
 * @typedef {object} View
 * @property {number} from
 * @property {number} to
 * @property {number} at The cursor, at which the machine is drawn.
 * @property {string} nodes The raster's, as a list.
 * @property {string} node The id of the one to look at.
 * @property {string} change The time by which that node's last change is explained.
 * @property {string} tile The one whose busiest nodes are listed.
 */

const CHOICES = /** @type {const} */ (["nodes", "node", "change", "tile"]);
/** Browsers refuse to change the address as often as a slider moves. */
const WRITE_MS = 150;
let writing = 0;
let idPrefix = "";
/** @type {(() => void)[]} */
const watchers = [];
export const whole = { from: 0, to: 1, shortest: 1e-6 };
/** @type {View} */
export const view = { from: 0, to: 1, at: 0, nodes: "", node: "", change: "", tile: "" };

/** Keeps the range within the run, and the cursor within the range. */
function settle() {
  const length = clamp(view.to - view.from, whole.shortest, whole.to - whole.from);
  if (view.to - view.from !== length || view.from < whole.from || view.to > whole.to) {
    view.from = rounded(clamp(view.from, whole.from, whole.to - length), length);
    view.to = Math.min(rounded(view.from + length, length), whole.to);
  }
  if (!(view.at >= view.from && view.at <= view.to)) view.at = rounded(view.from + length / 2, length);
  watchers.forEach(watcher => watcher());
}

function readAddress() {
  const words = new URLSearchParams(location.hash.slice(1));
  /** @param {string} name @param {number} otherwise */
  const number = (name, otherwise) => {
    const given = parseFloat(words.get(name) || "");
    return Number.isFinite(given) ? given : otherwise;
  };
  Object.assign(view, { from: number("from", whole.from), to: number("to", whole.to), at: number("at", NaN) });
  for (const name of CHOICES) view[name] = words.get(name) || "";
  settle();
}

/** @param {"pushState" | "replaceState"} how */
function writeAddress(how) {
  clearTimeout(writing);
  writing = 0;
  const words = Object.entries(view).filter(([, value]) => value !== "");
  const hash = "#" + words.map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&");
  if (hash !== location.hash) history[how](null, "", hash);
}

/**
 * @param {Partial<View>} changes
 * @param {{ fleeting?: boolean }} how A fleeting step is not one to go back to.
 */
export function show(changes, { fleeting = false } = {}) {
  Object.assign(view, changes);
  settle();
  if (!fleeting) writeAddress("pushState");
  else if (!writing) writing = setTimeout(() => writeAddress("replaceState"), WRITE_MS);
}

/** @param {number} from @param {number} to @param {Partial<View>} more */
export function showRange(from, to, more = {}) {
  const length = Math.max(to - from, whole.shortest);
  show({ from: rounded(from, length), to: rounded(to, length), ...more });
}

/** @param {number} share Of the range. */
export function cycleAt(share) {
  const length = view.to - view.from;
  return clamp(rounded(view.from + share * length, length), view.from, view.to);
}

export function cursorShare() {
  return (view.at - view.from) / (view.to - view.from);
}

/**
 * For `nodes`. The prefix keeps an id from being taken for the name of another node.
 * @param {number[]} ids
 */
export function listOf(ids) {
  return ids.map(id => idPrefix + id).join();
}

/** @param {() => void} watcher Called after each change. */
export function watch(watcher) {
  watchers.push(watcher);
}

/** @param {typeof whole} limits @param {string} prefix */
export function begin(limits, prefix) {
  Object.assign(whole, limits);
  idPrefix = prefix;
  addEventListener("popstate", readAddress);
  readAddress();
}
