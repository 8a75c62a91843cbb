// The banner, which says plainly when what is shown is no longer live.

/** @import {State} from "./types.js" */
import { showCoverage } from "./camera.js";
import { byId, setText } from "./draw.js";
import { showWarnings } from "./lists.js";

const staleSeconds = 2;

/** @typedef {{tone: string, title: string, detail: string, stale?: boolean}} Headline */

/**
 * @param {?State} state
 * @param {number} silent Seconds since it came.
 * @returns {Headline}
 */
function headline(state, silent) {
  if (!state) return { tone: "calm", title: "Connecting", detail: "" };
  if (state.ended) return state;
  // Only a vehicle that may be in the air makes silence an alarm.
  const tone = state.live ? "danger" : "calm";
  const last = state.title ? ` Last shown: ${state.title}.` : "";
  if (silent > staleSeconds) {
    const detail = `weber has ended, or has been out of reach for ${silent.toFixed(0)} s.${last}`;
    return { tone, title: "No contact", detail, stale: true };
  }
  if (state.age === null) return { tone: "calm", title: "Starting", detail: "" };
  if (state.coverage) {
    const title = `${(100 * showCoverage(state.coverage)).toFixed(0)}% covered`;
    return { tone: "calm", title, detail: `${state.coverage.poses} poses. Move the board, tilted, into the red parts.` };
  }
  if (state.age > staleSeconds) {
    return { tone, title: "Stalled", detail: `The loop has not run for ${state.age.toFixed(0)} s.${last}`, stale: true };
  }
  return { ...state, title: state.title.replace("handing-over", "handing over") };
}

/**
 * @param {?State} state
 * @param {number} silent Seconds since it came.
 */
export function showBanner(state, silent) {
  const { tone, title, detail, stale = false } = headline(state, silent);
  byId("banner").className = tone;
  document.body.classList.toggle("stale", stale);
  setText("state", title);
  setText("reason", detail);
  document.title = `${title} – weber`;
  if (!state) return;
  const clock = state.coverage || state.age === null ? "" : `${state.t.toFixed(0)}\u00a0s`;
  setText("about", [state.activity, state.name, state.law, clock].filter(Boolean).join(" · "));
  showWarnings(stale || state.ended ? [] : (state.warnings ?? []));
}
