// Polls weber, and says plainly when what is shown is no longer live.

/** @import {State, View} from "./types.js" */
import { showCameras, showCoverage, shownCamera, showPictureAge, showView } from "./camera.js";
import { byId, setText } from "./draw.js";
import { showChecks, showMessages } from "./lists.js";
import { showMap } from "./map.js";
import { showPlot } from "./plot.js";

const [pollMs, timeoutMs, staleSeconds] = [200, 5000, 2];

/** @type {?State} */
let state = null;
let [stateAt, viewAt, viewId, refused] = [0, -Infinity, "", false];

// A phone's monotonic clock stops while it sleeps, which would make old news look fresh.
const now = () => Date.now() / 1000;

/**
 * Asks again and again, one request at a time, and not while the page is out of sight.
 * @param {() => string} url
 * @param {(answer: any) => void | Promise<void>} take
 */
async function poll(url, take) {
  for (;;) {
    const pause = new Promise((resolve) => setTimeout(resolve, pollMs));
    const abort = new AbortController();
    const timer = setTimeout(() => abort.abort(), timeoutMs);
    try {
      const response = document.hidden ? null : await fetch(url(), { signal: abort.signal });
      refused = response?.status === 401;
      if (response?.status === 200) await take(await response.json());
    } catch {
      // showBanner tells of an answer that fails to come.
    }
    clearTimeout(timer);
    await pause;
  }
}

/**
 * @param {?number | undefined} value
 * @param {number} decimals
 * @param {string} unit
 */
function figure(value, decimals, unit) {
  return typeof value === "number" ? `${value.toFixed(decimals)} ${unit}` : "–";
}

/** @param {State} s */
function showFlight(s) {
  setText("error", figure(s.error, 2, "m"));
  setText("uncertainty", s.uncertainty ? `± ${figure(Math.max(s.uncertainty, 0.01), 2, "m")}` : "");
  setText("seen", `${s.seen} of ${s.beacons?.length ?? 0}`);
  setText("height", figure(s.height, 1, "m"));
  setText("armed", s.mode ? (s.armed ? "Armed" : "Disarmed") : "Autopilot");
  setText("mode", s.mode || "not heard");
  setText("fps", figure(s.fps, 0, "fps"));
  setText("latency", figure(s.samples?.[s.samples.length - 1]?.latency, 0, "ms"));
  showCameras(s, () => (viewAt = -Infinity));
  showMap(s);
  showPlot("error-plot", s, "error", 0.2);
  showPlot("latency-plot", s, "latency", 10);
  showChecks(s.checks ?? []);
  showMessages(s.messages ?? []);
}

/** @returns {[style: string, headline: string, reason: string]} */
function headline() {
  const silent = now() - stateAt;
  if (refused) return ["lost", "No access", "The token has changed. Open the address that weber printed."];
  if (!state) return ["", "Connecting", ""];
  const last = state.state ? ` It was ${state.state}.` : "";
  if (silent > staleSeconds) return ["lost", "No contact", `weber has ended, or has been out of reach for ${silent.toFixed(0)} s.${last}`];
  if (state.age === null) return ["", "Starting", ""];
  if (state.coverage) {
    const percent = (100 * showCoverage(state.coverage)).toFixed(0);
    return ["", `${percent}% covered`, `${state.coverage.poses} poses. Move the board, tilted, into the red parts.`];
  }
  if (state.age > staleSeconds) return ["lost", "Stalled", `The loop has not run for ${state.age.toFixed(0)} s.${last}`];
  return [state.state, state.state.replace("-", " "), state.reason];
}

function showBanner() {
  const [style, title, reason] = headline();
  byId("banner").className = style;
  setText("state", title);
  setText("reason", reason);
  document.title = `${title} – weber`;
  showPictureAge(now() - viewAt);
}

poll(() => "state", (/** @type {State} */ next) => {
  [state, stateAt] = [next, now()];
  document.body.classList.toggle("calibrating", Boolean(next.coverage));
  setText("about", [next.activity, next.name, next.law].filter(Boolean).join(" · "));
  if (!next.coverage) showFlight(next);
  showBanner();
});
poll(() => `view?camera=${shownCamera}&have=${viewId}`, async (/** @type {View} */ view) => {
  await showView(view);
  [viewAt, viewId] = [now(), view.id];
});
setInterval(showBanner, 500);
document.addEventListener("visibilitychange", showBanner);
