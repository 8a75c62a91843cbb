// One figure over the last minute.

/** @import {State} from "./types.js" */
import { byId, label, line, path, roundUp } from "./draw.js";

const seconds = 60;

/**
 * @param {string} id
 * @param {State} state
 * @param {"error" | "latency"} figure
 * @param {number} least The lowest top of the scale.
 */
export function showPlot(id, state, figure, least) {
  const plot = byId(id);
  const [left, right, top, bottom] = [48, plot.clientWidth - 4, 10, plot.clientHeight - 24];
  const samples = (state.samples ?? []).filter((s) => s.t >= state.t - seconds);
  const high = roundUp(Math.max(least, ...samples.map((s) => s[figure] ?? 0)));
  const y = (/** @type {number} */ value) => bottom - ((bottom - top) * value) / high;
  const shapes = [0, high / 2, high].flatMap((value) => [
    path("grid", `M${left} ${y(value)}H${right}`),
    label("", [left - 6, y(value) + 5], String(value), "end"),
  ]);
  const curve = line(samples.map((s) => {
    const value = s[figure];
    return value === null ? null : [right - ((right - left) * (state.t - s.t)) / seconds, y(value)];
  }));
  plot.replaceChildren(
    ...shapes,
    label("", [left, bottom + 19], `${seconds} s ago`),
    label("", [right, bottom + 19], "now", "end"),
    path("vehicle curve", curve),
  );
}
