// Making and finding elements. Strings only ever become text nodes, so a name cannot become markup.

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} className
 * @param {...(Node | string)} children
 */
export function make(tag, className, ...children) {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.append(...children);
  return element;
}

/** @param {ParentNode} parent @param {string} selector */
export function find(parent, selector) {
  const element = parent.querySelector(selector);
  if (!(element instanceof HTMLElement)) throw new Error(`The page has no ${selector}.`);
  return element;
}

/** @param {ParentNode} parent @param {string} selector */
export function findInput(parent, selector) {
  return /** @type {HTMLInputElement} */ (find(parent, selector));
}

/** @param {string} className @param {string} text @param {() => void} act */
export function button(className, text, act) {
  const element = make("button", className, text);
  element.title = text;
  element.addEventListener("click", act);
  return element;
}

/** @param {string[]} heads @param {(Node | string)[][]} rows */
export function table(heads, rows) {
  return make("table", "",
    make("thead", "", make("tr", "", ...heads.map(head => make("th", "", head)))),
    make("tbody", "", ...rows.map(row => make("tr", "", ...row.map(cell => make("td", "", cell))))));
}

/**
 * An entry of a legend.
 * @param {string | string[]} colours One, or a ramp.
 * @param {string} text
 */
export function key(colours, text) {
  const swatch = make("span", Array.isArray(colours) ? "swatch ramp" : "swatch");
  swatch.style.background = Array.isArray(colours) ? `linear-gradient(to right, ${colours.join()})` : colours;
  return make("li", "", swatch, text);
}
