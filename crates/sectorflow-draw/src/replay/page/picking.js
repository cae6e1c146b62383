// What lies under a point of the screen.

import { clamp } from "./dom.js";
import { distance } from "./gestures.js";
import { cells, holds, loneSectors, showsCell } from "./run.js";
import { aircraftMarks, airportMarks } from "./traffic-layer.js";

/** @typedef {import("./data.js").Point} Point */

/** With more aircraft than this in view, they are small targets, or no sector could ever be picked. */
const CROWD = 200;

/**
 * The item that is least far away, if one is within reach.
 * @template T
 * @param {T[]} items
 * @param {(item: T) => number} away
 * @param {number} reach
 */
export function nearestOf(items, away, reach) {
  let best;
  for (const item of items) {
    const gap = away(item);
    if (gap < reach) [best, reach] = [item, gap];
  }
  return best;
}

/**
 * The sector over a cell that the map's shade stands for: the fullest within the band.
 * @param {import("./run.js").Cell} cell
 * @param {import("./run.js").Moment} moment
 */
function sectorOver(cell, { band, loads }) {
  const within = cell.stack.filter(({ floor, ceiling }) => floor < band.ceiling && band.floor < ceiling).map(({ sector }) => sector);
  const lone = loneSectors.get(cell);
  const isCovered = cell.stack.some((volume) => holds(volume, Math.max(band.floor, 0)));
  if (lone && (within.length === 0 || (!isCovered && loads.has(lone)))) within.push(lone);
  return nearestOf(within, (sector) => -(loads.get(sector) ?? 0) / Math.max(sector.capacity, 0.5), Infinity);
}

/**
 * The aircraft or airport under a pixel, whichever is drawn on top, or else the sector.
 * @param {Point} pixel
 * @param {import("./camera.js").Camera} camera
 * @param {import("./run.js").Moment} moment
 * @param {number} time
 * @returns {import("./run.js").Choice | null}
 */
export function choiceAt(pixel, camera, moment, time) {
  const [toScreen, marks] = [camera.toScreen(), aircraftMarks(moment, time, camera)];
  const isCrowded = marks.length > CROWD;
  const flight = nearestOf(marks, ({ at }) => distance(at, pixel), clamp(camera.pitch * 0.35, isCrowded ? 3 : 9, 14))?.flight;
  const ends = airportMarks(moment, camera).filter(({ at, radius }) => distance(at, pixel) < Math.max(radius, 5));
  const airport = nearestOf(ends, ({ at }) => distance(at, pixel), Infinity)?.airport;
  const mark = isCrowded ? (airport ?? flight) : (flight ?? airport);
  if (mark) return mark;
  const shown = cells.filter((cell) => showsCell(moment.band, cell));
  const cell = nearestOf(shown, ({ at }) => distance(toScreen(at), pixel), Math.max(camera.pitch * 0.72, 3));
  return (cell && sectorOver(cell, moment)) ?? null;
}
