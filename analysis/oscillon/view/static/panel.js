// A part of the page that asks the server whenever the view changes its question, and draws the answer.

import { find } from "./dom.js";
import { watch } from "./view.js";

/** How soon to ask again for an answer that was not ready. Redrawing part of one would slow the work on the rest. */
const RETRY_MS = { empty: 200, partial: 1500 };

/** @typedef {Record<string, string | number>} Question */
/** @typedef {{ id: number, label: string }} Named */

/**
 * @param {string} name
 * @param {Question} question
 * @returns {Promise<any>}
 */
export async function ask(name, question) {
  const words = new URLSearchParams(Object.entries(question).map(([word, value]) => [word, String(value)]));
  try {
    return await (await fetch(`api/${name}?${words}`)).json();
  } catch (error) {
    return { problem: "oscillon-view gave no answer; is it still running?" };
  }
}

/** @template Answer */
export class Panel {
  /**
   * @param {HTMLElement} element
   * @param {string} name Of its question.
   * @param {() => Question | string} question Or the note to show if there is nothing to ask.
   * @param {(answer: Answer, content: HTMLElement) => string | Promise<string>} draw Returns the note.
   */
  constructor(element, name, question, draw) {
    this.element = element;
    this.name = name;
    this.question = question;
    this.draw = draw;
    this.content = find(element, ".content");
    this.content.hidden = true;
    /** The question whose whole answer is on show. */
    this.shown = "";
    this.isAsking = false;
    this.wake = () => {};
    /** @type {Promise<void>} Settles when the panel has caught up with the view. */
    this.updated = Promise.resolve();
    watch(() => this.update());
  }

  /** One question is open at a time, so views that are passed through quickly cost nothing. */
  update() {
    if (this.isAsking) this.wake();
    else this.updated = this.catchUp();
  }

  /** A change of the view ends it early. */
  pause() {
    return new Promise(resolve => {
      this.wake = () => resolve(null);
      setTimeout(resolve, this.content.hidden ? RETRY_MS.empty : RETRY_MS.partial);
    });
  }

  async catchUp() {
    this.isAsking = true;
    try {
      while (JSON.stringify(this.question()) !== this.shown) {
        this.element.setAttribute("aria-busy", "true");
        const question = this.question();
        this.shown = "";
        if (await this.answer(question)) this.shown = JSON.stringify(question);
        else if (JSON.stringify(this.question()) === JSON.stringify(question)) await this.pause();
      }
    } finally {
      this.isAsking = false;
      this.element.setAttribute("aria-busy", "false");
    }
  }

  /**
   * @param {Question | string} question
   * @returns {Promise<boolean>} Whether the answer was whole.
   */
  async answer(question) {
    if (typeof question === "string") {
      this.content.hidden = true;
      this.say("", question);
      return true;
    }
    const { problem, pending, ...answer } = await ask(this.name, question);
    this.content.hidden = Object.keys(answer).length === 0;
    const note = this.content.hidden ? "" : await this.draw(answer, this.content);
    if (problem) this.say("problem", `Nothing to show: ${problem}${problem.endsWith("?") ? "" : "."}`);
    else if (pending) this.say("pending", `${pending}…`);
    else this.say("", note);
    return !pending;
  }

  /** @param {string} kind @param {string} text */
  say(kind, text) {
    const note = find(this.element, ".note");
    note.className = `note ${kind}`;
    note.textContent = text;
  }
}
