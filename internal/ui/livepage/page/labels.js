// Names beside marks, placed so that none covers another.

/** @import {Pair} from "./types.js" */
import { label } from "./draw.js";

/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */
/** @typedef {{style: string, text: string, mark: Box}} Name */

// The room that a character takes, and the gap between a mark and its name, in pixels.
const [characterWidth, lineHeight, gap] = [12, 19, 3];

/** The sides of a mark, in the order in which they are tried. */
const sides = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [1, 1], [-1, -1], [-1, 1]];

/**
 * @param {Pair[]} points
 * @returns {Box}
 */
export function around(points, margin = 0) {
  const [xs, ys] = [points.map((p) => p[0]), points.map((p) => p[1])];
  return {
    left: Math.min(...xs) - margin, top: Math.min(...ys) - margin,
    right: Math.max(...xs) + margin, bottom: Math.max(...ys) + margin,
  };
}

/** @type {(a: Box, b: Box) => boolean} */
const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** @type {(a: Box, b: Box) => boolean} */
const within = (a, b) => a.left >= b.left && a.right <= b.right && a.top >= b.top && a.bottom <= b.bottom;

/**
 * Returns the labels of the names that have room in the frame. Those of hidden beacons choose first.
 * @param {Name[]} names
 * @param {Box} frame
 */
export function placeLabels(names, frame) {
  const taken = names.map((name) => name.mark);
  const hiddenFirst = [...names].sort((a, b) => Number(b.style === "inferred") - Number(a.style === "inferred"));
  return hiddenFirst.flatMap(({ style, text, mark }) => {
    const width = characterWidth * text.length;
    const box = sides.map(([x, y]) => {
      const left = [mark.left - gap - width, (mark.left + mark.right - width) / 2, mark.right + gap][x + 1];
      const top = [mark.top - lineHeight, (mark.top + mark.bottom - lineHeight) / 2, mark.bottom][y + 1];
      return { left, top, right: left + width, bottom: top + lineHeight };
    }).find((place) => within(place, frame) && !taken.some((other) => other !== mark && overlap(place, other)));
    if (!box) return [];
    taken.push(box);
    return [label(style, [box.left + width / 2, box.bottom - 4], text, "middle")];
  });
}
