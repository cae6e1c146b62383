// The words on the map: names, coordinates and the scale bar.

import { map } from "./data.js";
import { colour } from "./dom.js";
import { figure } from "./words.js";

/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./data.js").Point} Point */
/** @typedef {{text: string, at: Point, radius: number, weight: keyof typeof FONTS}} Label Beside a mark of that radius, in pixels. */

const FONTS = { bold: "bold 11.5px sans-serif", light: "10.5px sans-serif", area: "italic 12px sans-serif" };

/**
 * The least of 1, 2 and 5 times a power of ten that is not below a value.
 * @param {number} value
 */
export function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([1, 2, 5].find((digit) => digit * power >= value) ?? 10);
}

/**
 * Places labels greedily: each on the first free side of its mark, or nowhere.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 * @param {Label[]} labels The most important first.
 * @param {Point[]} marks What no label may cover.
 */
export function drawLabels(context, camera, labels, marks) {
  Object.assign(context, { textAlign: "center", textBaseline: "middle", lineWidth: 3, strokeStyle: colour("paper") });
  /** The middle and half the width of each box. */
  const taken = [...drawCoordinates(context, camera), ...marks.map((at) => [...at, 5])];
  for (const { text: whole, at, radius, weight } of labels) {
    const text = whole.length > 26 ? `${whole.slice(0, 25)}…` : whole;
    Object.assign(context, { font: FONTS[weight], fillStyle: colour(weight === "bold" ? "ink" : "muted") });
    const half = context.measureText(text).width / 2 + 2;
    const [across, down] = [half + radius + 1, radius + 8];
    const sides = [[0, -down], [0, down], [across, 0], [-across, 0]];
    const free = [...(weight === "area" ? [[0, 0]] : []), ...sides]
      .map(([dx, dy]) => [at[0] + dx, at[1] + dy])
      .filter(([x, y]) => x >= half && x <= camera.size[0] - half && y >= 6 && y <= camera.size[1] - 6)
      .find(([x, y]) => taken.every(([atX, atY, other]) => Math.abs(x - atX) >= half + other || Math.abs(y - atY) >= 13));
    if (!free) continue;
    taken.push([...free, half]);
    context.strokeText(text, free[0], free[1]);
    context.fillText(text, free[0], free[1]);
  }
}

/**
 * Labels the graticule, and returns the room that each label took.
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 */
function drawCoordinates(context, camera) {
  const toScreen = camera.toScreen();
  Object.assign(context, { font: "11px sans-serif", fillStyle: colour("muted") });
  return (camera.isNarrow ? [] : map.graticuleLabels).map(([label, at, atBottom]) => {
    const [[left, top], half] = [toScreen(at), context.measureText(label).width / 2];
    const [x, y] = atBottom ? [left, top + 14] : [left - 7 - half, top];
    context.fillText(label, x, y);
    return [x, y, half];
  });
}

/**
 * Sets an element to the length of a round distance.
 * @param {HTMLElement} bar
 * @param {Camera} camera
 */
export function showScale(bar, camera) {
  bar.hidden = !map.scale;
  if (!map.scale) return;
  const kmPerPixel = map.scale[0] / camera.scale;
  const km = roundUp(50 * kmPerPixel);
  bar.style.width = `${km / kmPerPixel}px`;
  bar.textContent = `${km < 1 ? `${figure(1000 * km)} m` : `${figure(km)} km`}${map.scale[1] ? "" : " north to south"}`;
}
