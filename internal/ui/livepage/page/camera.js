// The camera's picture, and what is drawn over it.

/** @import {Coverage, Pair, State, View} from "./types.js" */
import { byId, circle, cross, label, line, path, setText, square, svg } from "./draw.js";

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
  const shapes = (view.marks ?? []).flatMap(({ kind, id, points }) =>
    drawMark(kind, id, points.map(([x, y]) => [(x + 0.5) * scale, (y + 0.5) * scale])));
  byId("marks").replaceChildren(...shapes);
}

/**
 * @param {string} kind
 * @param {number} id
 * @param {Pair[]} points
 */
function drawMark(kind, id, points) {
  const [first] = points;
  switch (kind) {
    case "corners":
      return [path(kind, points.map((p) => circle(p, 1)).join(""))];
    case "point":
      return [path(kind, cross(first, 12))];
    case "vehicle":
      return [path(kind, circle(first, 6))];
    case "inferred":
      return [path(kind, square(first, 7)), label(kind, [first[0] + 12, first[1]], `${id}?`)];
    default: {
      const right = Math.max(...points.map((p) => p[0]));
      const top = Math.min(...points.map((p) => p[1]));
      return [path(kind, `${line(points)}z`), label(kind, [right + 4, top + 8], String(id))];
    }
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
