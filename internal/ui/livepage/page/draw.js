// Building blocks of the page. Text only ever goes in as text.

/** @import {Pair} from "./types.js" */

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * Sets an element's text, unless it stands already, so that a screen reader hears only changes.
 * @param {string} id
 * @param {string} text
 */
export function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/**
 * @param {string} tag
 * @param {(string | Node)[]} children
 */
export function html(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
export function svg(tag, attributes) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/**
 * @param {string} style
 * @param {string} d
 */
export function path(style, d) {
  return svg("path", { class: style, d });
}

/**
 * @param {string} style
 * @param {Pair} at
 * @param {string} text
 */
export function label(style, [x, y], text, anchor = "start") {
  const element = svg("text", { class: style, x, y, "text-anchor": anchor });
  element.textContent = text;
  return element;
}

/**
 * Returns the outline of a line through points, broken at each null.
 * @param {(?Pair)[]} points
 */
export function line(points) {
  return points.map((p, i) => (p ? `${points[i - 1] ? "L" : "M"}${p[0].toFixed(1)} ${p[1].toFixed(1)}` : "")).join("");
}

/** @type {(at: Pair, r: number) => string} */
export const cross = ([x, y], r) => `M${x - r} ${y}h${2 * r}M${x} ${y - r}v${2 * r}`;

/** @type {(at: Pair, r: number) => string} */
export const square = ([x, y], r) => `M${x - r} ${y - r}h${2 * r}v${2 * r}h${-2 * r}z`;

/** @type {(at: Pair, r: number) => string} */
export const circle = ([x, y], r) => `M${x - r} ${y}a${r} ${r} 0 0 0 ${2 * r} 0a${r} ${r} 0 0 0 ${-2 * r} 0`;

/**
 * Returns the least of 1, 2, 5, 10, 20… times a power of ten that is not below x.
 * @param {number} x
 */
export function roundUp(x) {
  const power = 10 ** Math.floor(Math.log10(x));
  return Number((([1, 2, 5].find((step) => step * power >= x) ?? 10) * power).toPrecision(1));
}
