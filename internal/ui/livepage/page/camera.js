// The camera's picture, and what is drawn over it.

/** @import {Coverage, Pair, State, View} from "./types.js" */
import { byId, circle, cross, line, path, setText, square, svg } from "./draw.js";
import { around, placeLabels } from "./labels.js";

/** The index of the camera whose picture is asked for. */
export let shownCamera = 0;

/**
 * Offers a button for each of several cameras.
 * @param {State} s
 * @param {() => void} changed Called when the picture on show is of a camera that is no longer chosen.
 */
export function showCameras({ cameras = [] }, changed) {
  const bar = byId("cameras");
  if (bar.children.length !== cameras.length) {
    shownCamera = 0;
    bar.replaceChildren(...cameras.map((_, i) => Object.assign(document.createElement("button"), {
      onclick() {
        shownCamera = i;
        changed();
      },
    })));
  }
  cameras.forEach(({ name, running }, i) => {
    const text = running ? name : `${name}: no frames`;
    if (bar.children[i].textContent !== text) bar.children[i].textContent = text;
    bar.children[i].setAttribute("aria-pressed", String(i === shownCamera));
  });
}

/** @param {View} view */
export async function showView(view) {
  const picture = /** @type {HTMLImageElement} */ (byId("picture"));
  picture.src = `data:image/jpeg;base64,${view.jpeg}`;
  await picture.decode();
  byId("camera").style.aspectRatio = `${view.width} / ${view.height}`;
  const scale = byId("camera").clientWidth / view.width;
  const marks = (view.marks ?? []).map(({ kind, id, points }) =>
    ({ kind, id, points: points.map(([x, y]) => /** @type {Pair} */ ([(x + 0.5) * scale, (y + 0.5) * scale])) }));
  const names = marks.filter(({ kind }) => ["visible", "inferred", "stranger"].includes(kind)).map(({ kind, id, points }) =>
    kind === "inferred" ? { style: kind, text: `${id}?`, mark: around(points, 7) } : { style: kind, text: `${id}`, mark: around(points) });
  byId("marks").replaceChildren(
    ...marks.map(({ kind, points }) => path(kind, outline(kind, points))),
    ...placeLabels(names, around([[0, 0], [view.width * scale, view.height * scale]])),
  );
}

/**
 * @param {string} kind
 * @param {Pair[]} points
 */
function outline(kind, points) {
  switch (kind) {
    case "corners":
      return points.map((p) => circle(p, 1)).join("");
    case "point":
      return cross(points[0], 12);
    case "vehicle":
      return circle(points[0], 6);
    case "inferred":
      return square(points[0], 7);
    default:
      return `${line(points)}z`;
  }
}

/** @param {number} seconds The picture's age, which is infinite before the first. */
export function showPictureAge(seconds) {
  const stale = seconds > 2;
  byId("camera").classList.toggle("stale", stale);
  setText("picture-age", !stale ? "" : `– no picture${isFinite(seconds) ? ` for ${seconds.toFixed(0)} s` : " yet"}`);
}

/**
 * Tints the parts of the image that the board has not reached, and returns the share that it has.
 * @param {Coverage} coverage
 */
export function showCoverage({ cells }) {
  const bare = cells.flatMap((row, y) => row.flatMap((views, x) => (views ? [] : [svg("rect", { x, y, width: 1, height: 1 })])));
  byId("cells").setAttribute("viewBox", `0 0 ${cells[0].length} ${cells.length}`);
  byId("cells").replaceChildren(...bare);
  return 1 - bare.length / cells.flat().length;
}

/**
 * Says where a gimbal points, and whose it is.
 * @param {State} state
 */
export function showGimbal({ gimbal }) {
  const line = byId("gimbal");
  line.hidden = !gimbal;
  if (!gimbal) return;
  const angle = (/** @type {number} */ radians, /** @type {string} */ plus, /** @type {string} */ minus) =>
    `${Math.abs((radians * 180) / Math.PI).toFixed(0)}° ${radians < 0 ? minus : plus}`;
  line.textContent = `${gimbal.pointed ? "weber's" : "Pilot's"} gimbal: ` +
    `${angle(gimbal.pitch, "up", "down")}, ${angle(gimbal.yaw, "right", "left")}`;
}
