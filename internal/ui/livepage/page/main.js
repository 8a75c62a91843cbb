// Polls weber, and shows its answers.

/** @import {State, View} from "./types.js" */
import { showBanner } from "./banner.js";
import { showCameras, showGimbal, shownCamera, showPictureAge, showView } from "./camera.js";
import { setText } from "./draw.js";
import { showChecks, showMessages } from "./lists.js";
import { showMap } from "./map.js";
import { showPlot } from "./plot.js";

const [pollMs, timeoutMs] = [200, 5000];

/** @type {?State} */
let state = null;
/** @type {?View} */
let lastView = null;
let [stateAt, viewAt, viewId] = [0, -Infinity, ""];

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
      if (response?.status === 401) return location.replace("./"); // weber has started anew, and asks for its new token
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
  const uncertainty = s.uncertainty ? `± ${figure(Math.max(s.uncertainty, 0.01), 2, "m")}` : "";
  setText("uncertainty", s.partial ? "provisional" : uncertainty);
  const missing = s.missing && `Not found yet: ${s.missing}. The point shown is that of the others.`;
  setText("absent", [missing, s.hidden && `Out of sight: ${s.hidden}.`].filter(Boolean).join(" "));
  setText("seen", `${s.seen} of ${s.beacons?.length ?? 0}`);
  setText("height", figure(s.height, 1, "m"));
  setText("armed", s.mode ? (s.armed ? "Armed" : "Disarmed") : "Autopilot");
  setText("mode", s.mode || "not heard");
  setText("fps", figure(s.fps, 0, "fps"));
  setText("latency", figure(s.samples?.[s.samples.length - 1]?.latency, 0, "ms"));
  showCameras(s, () => (viewAt = -Infinity));
  showGimbal(s);
  showMap(s);
  showPlot("error-plot", s, "error", 0.2);
  showPlot("latency-plot", s, "latency", 10);
  showChecks(s.checks ?? [], s.state === "standby" && s.tone !== "danger" && !s.ended);
  showMessages(s.messages ?? []);
}

function showAges() {
  showBanner(state, now() - stateAt);
  showPictureAge(state?.ended ? 0 : now() - viewAt);
}

poll(() => "state", (/** @type {State} */ next) => {
  [state, stateAt] = [next, now()];
  document.body.classList.toggle("calibrating", Boolean(next.coverage));
  document.body.classList.toggle("partial", next.partial);
  if (!next.coverage) showFlight(next);
  showAges();
});
poll(() => `view?camera=${shownCamera}&have=${viewId}`, async (/** @type {View} */ view) => {
  await showView(view);
  [lastView, viewAt, viewId] = [view, now(), view.id];
});
// Once weber has ended, no answer comes to redraw a page that is turned.
addEventListener("resize", () => {
  if (state?.ended && !state.coverage) showFlight(state);
  if (state?.ended && lastView) showView(lastView);
});
setInterval(showAges, 500);
document.addEventListener("visibilitychange", showAges);
