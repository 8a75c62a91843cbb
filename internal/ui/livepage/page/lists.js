// The pre-flight list and the messages.

/** @import {Check, Message} from "./types.js" */
import { byId, html, setText } from "./draw.js";

const worstFirst = ["fail", "warn", "waiting", "pass"];

/**
 * @param {Check[]} checks
 * @param {boolean} waiting True while a flight is yet to begin.
 */
export function showChecks(checks, waiting) {
  byId("checks-panel").hidden = checks.length === 0;
  const sorted = [...checks].sort((a, b) => worstFirst.indexOf(a.verdict) - worstFirst.indexOf(b.verdict));
  // On a phone the list is far down the page, so its faults are named at the top too.
  const worst = sorted[0]?.verdict;
  const faults = sorted.filter((c) => c.verdict === worst).map((c) => c.name);
  byId("verdict").hidden = !waiting || (worst !== "fail" && worst !== "warn");
  byId("verdict").className = worst ?? "";
  setText("verdict", `Pre-flight ${worst}: ${faults.slice(0, 3).join(", ")}${faults.length > 3 ? "…" : ""}`);
  fill("checks", sorted.map(({ name, verdict, found, mend }) =>
    row(verdict, verdict === "waiting" ? "wait" : verdict, html("b", `${name}: `), found, html("em", mend ?? ""))));
}

/** @param {Message[]} messages */
export function showMessages(messages) {
  fill("messages", [...messages].reverse().map(({ t, source, warning, text }) =>
    row(warning ? "warn" : "", `${t.toFixed(0)} s`, html("b", warning ? "Warning: " : ""), source ? `${source}: ${text}` : text)));
}

/** @param {Message[]} warnings One that is no longer a warning has been overtaken by a return to normal. */
export function showWarnings(warnings) {
  fill("warnings", warnings.map(({ t, warning, text }) =>
    row(warning ? "" : "past", `${t.toFixed(0)} s`, warning ? text : `Earlier: ${text}`)));
}

/**
 * @param {string} style
 * @param {string} lead
 * @param {(string | Node)[]} body
 */
function row(style, lead, ...body) {
  const item = html("li", html("span", lead), html("span", ...body));
  item.className = style;
  return item;
}

/**
 * Replaces only the rows that differ, so that the others can be selected and copied.
 * @param {string} id
 * @param {HTMLElement[]} rows
 */
function fill(id, rows) {
  const list = byId(id);
  rows.forEach((next, i) => {
    if (!list.children[i]) list.append(next);
    else if (!list.children[i].isEqualNode(next)) list.children[i].replaceWith(next);
  });
  while (list.children.length > rows.length) list.lastElementChild?.remove();
}
