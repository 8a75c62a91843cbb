// The beacons, the vehicle and the point from above.

/** @import {Pair, State} from "./types.js" */
import { byId, circle, cross, label, line, path, roundUp, square } from "./draw.js";
import { around, placeLabels } from "./labels.js";

// The map's half width and half height, and how much of the latter the beacons may fill.
const [halfWidth, halfHeight, room] = [180, 150, 125];

/** The distance from the centre that fits, in metres. It changes in steps, so that the map keeps still. */
let reach = 0;

/** @param {State} state */
export function showMap(state) {
  const beacons = (state.beacons ?? []).filter((b) => b.visibility !== "unseen");
  const needed = Math.max(1, ...[state.vehicle, ...beacons.map((b) => b.at)].flat().map(Math.abs));
  if (needed > reach || needed < 0.6 * reach) reach = 1.15 * needed;
  const scale = room / reach;
  /** @type {(at: Pair) => Pair} */
  const place = ([north, east]) => [east * scale, -north * scale];

  const spacing = roundUp(reach / 4);
  let grid = "";
  for (let i = -Math.floor(halfWidth / scale / spacing); i * spacing * scale < halfWidth; i++) {
    const at = i * spacing * scale;
    grid += `M${at} ${-halfHeight}V${halfHeight}M${-halfWidth} ${at}H${halfWidth}`;
  }
  const shapes = [path("grid", grid), label("", [8 - halfWidth, halfHeight - 8], `grid ${spacing} m`)];
  for (const { visibility, at } of beacons) {
    shapes.push(path(visibility === "visible" ? "visible solid" : visibility, square(place(at), 6)));
  }
  const names = beacons.map(({ id, visibility, at }) =>
    ({ style: visibility, text: visibility === "visible" ? `${id}` : `${id}?`, mark: around([place(at)], 7) }));
  shapes.push(...placeLabels(names, around([[-halfWidth, -halfHeight], [halfWidth, halfHeight]])));
  const radius = state.partial ? 0 : (state.uncertainty ?? 0) * scale;
  byId("ring-key").hidden = radius < 8; // a smaller ring is lost under the cross
  if (state.error !== null) {
    shapes.push(path("vehicle trail", line((state.samples ?? []).map((s) => (s.error === null ? null : place(s.vehicle))))));
    if (radius) shapes.push(path("point uncertainty", circle([0, 0], radius)));
    shapes.push(path("point", cross([0, 0], 16)));
  }
  const vehicle = path("vehicle solid", "M0 -10L6 7L0 4L-6 7z");
  vehicle.setAttribute("transform", `translate(${place(state.vehicle)}) rotate(${(state.heading * 180) / Math.PI})`);
  byId("map").replaceChildren(...shapes, vehicle);
}
