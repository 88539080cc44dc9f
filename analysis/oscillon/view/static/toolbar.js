// The range, the cursor with its play, and the search.

import { find, findInput } from "./dom.js";
import { nodeButton } from "./node.js";
import { clamp, exact } from "./numbers.js";
import { Panel } from "./panel.js";
import { cursorShare, cycleAt, show, showRange, view, watch, whole } from "./view.js";

const FRAMES = 100, FRAME_MS = 120;

/**
 * About the cursor, which keeps its place.
 * @param {number} factor
 */
function zoom(factor) {
  showRange(view.at - factor * (view.at - view.from), view.at + factor * (view.to - view.at));
}

/** @param {number} share */
function pan(share) {
  const step = share * (view.to - view.from);
  showRange(view.from + step, view.to + step);
}

/** @param {() => Promise<unknown>} drawn Settles when a frame is on show, which the next one waits for. */
function player(drawn) {
  const play = find(document, "#play");
  /**
   * Each play has its own, so that one which was paused cannot wake up beside the next.
   * @type {object | null}
   */
  let playing = null;
  /** @param {object | null} next */
  const become = next => {
    playing = next;
    play.textContent = playing ? "Pause" : "Play";
  };
  return async () => {
    become(playing ? null : {});
    const own = playing;
    if (own && view.at >= view.to) show({ at: view.from }, { fleeting: true });
    while (own && own === playing) {
      show({ at: cycleAt(cursorShare() + 1 / FRAMES) }, { fleeting: true });
      if (view.at >= view.to) become(null);
      await Promise.all([drawn(), new Promise(resolve => setTimeout(resolve, FRAME_MS))]);
    }
  };
}

/** @param {() => Promise<unknown>} drawn */
export function setUpTime(drawn) {
  const [from, to, at] = ["#from", "#to", "#at"].map(id => findInput(document, id));
  watch(() => {
    // A play must not undo what is being typed.
    for (const [input, cycle] of /** @type {const} */ ([[from, view.from], [to, view.to]])) {
      if (input.dataset.shown !== String(cycle)) input.value = input.dataset.shown = String(cycle);
    }
    at.value = String(cursorShare());
    find(document, "#now").textContent = `cycle ${exact(view.at)}`;
  });
  for (const input of [from, to]) {
    input.addEventListener("change", () => {
      const cycle = clamp(input.valueAsNumber, whole.from, whole.to), length = view.to - view.from;
      input.dataset.shown = "";
      // An end that passes the other takes it along.
      if (Number.isNaN(cycle)) show({});
      else if (input === from) show({ from: cycle, to: cycle < view.to ? view.to : cycle + length });
      else show({ from: cycle > view.from ? view.from : cycle - length, to: cycle });
    });
  }
  at.addEventListener("input", () => show({ at: cycleAt(at.valueAsNumber) }, { fleeting: true }));

  /** @type {[id: string, key: string, act: () => void][]} */
  const actions = [
    ["#earlier", "ArrowLeft", () => pan(-0.5)], ["#later", "ArrowRight", () => pan(0.5)],
    ["#zoom-out", "-", () => zoom(4)], ["#zoom-in", "+", () => zoom(0.25)],
    ["#whole", "0", () => showRange(whole.from, whole.to)], ["#play", " ", player(drawn)],
  ];
  for (const [id, key, act] of actions) {
    find(document, id).addEventListener("click", act);
    addEventListener("keydown", event => {
      const isTaken = event.target instanceof HTMLInputElement
        || (key === " " && event.target instanceof HTMLButtonElement);
      if (event.key !== key || isTaken || event.ctrlKey || event.altKey || event.metaKey) return;
      event.preventDefault();
      act();
    });
  }
}

export function setUpSearch() {
  const element = find(document, "#search"), input = findInput(element, "input");
  const question = () => (input.value.trim() ? { text: input.value.trim() } : "");
  /** @typedef {{ nodes: import("./panel.js").Named[] }} Found */
  const panel = new Panel(element, "search", question, (/** @type {Found} */ { nodes }, content) => {
    content.hidden = nodes.length === 0;
    content.replaceChildren(...nodes.map(nodeButton));
    return nodes.length ? "" : "No node matches.";
  });
  const close = () => {
    input.value = "";
    panel.update();
  };
  panel.content.addEventListener("click", close);
  input.addEventListener("input", () => panel.update());
  input.addEventListener("keydown", async event => {
    if (event.key === "Escape") close();
    if (event.key !== "Enter") return;
    await panel.updated;
    if (!panel.content.hidden) find(panel.content, "button").click();
  });
}
