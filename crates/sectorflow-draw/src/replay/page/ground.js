// The lower layers of the map, which change only from tick to tick.

import { colour } from "./dom.js";
import { about, cells, namedSectors, places } from "./run.js";

/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./run.js").Cell} Cell */
/** @typedef {import("./run.js").Sector} Sector */

const [frame, noFly, graticule] = [about.frame, about.noFly, about.graticule].map((outline) => new Path2D(outline));
const borders = new Path2D();
for (const { outline } of namedSectors) if (outline) borders.addPath(outline);

/**
 * The outline of some cells, in units of the map.
 * @param {Iterable<Cell>} members
 * @param {Camera} camera
 */
function cellShapes(members, camera) {
  const [path, lens, hop] = [new Path2D(), camera.lens(), camera.hop];
  // A cell smaller than a pixel would fade to nothing.
  const grow = Math.max(1, 1.5 / hop);
  for (const { at, corners } of members) {
    if (!camera.sees(lens(at), 4 * hop)) continue;
    // Returning to the first corner is much faster than closePath() on a long path.
    const [firstX, firstY] = corners[corners.length - 1];
    path.moveTo(at[0] + firstX * grow, at[1] + firstY * grow);
    for (const [x, y] of corners) path.lineTo(at[0] + x * grow, at[1] + y * grow);
  }
  return path;
}

/**
 * The shade for a sector's load, if it gets one. One flight in a sector that holds one gets none.
 * @param {number} load
 * @param {number} capacity
 */
function loadShade(load, capacity) {
  const thirds = capacity > 1 ? Math.floor((3 * load) / capacity) : 0;
  if (load > capacity) return "load-3";
  return thirds > 0 ? `load-${thirds - 1}` : null;
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Camera} camera
 * @param {import("./run.js").Moment} moment
 * @param {Sector | null} picked
 */
export function drawGround(canvas, camera, { loads, weather }, picked) {
  const context = camera.prepare(canvas);
  const { scale, hop } = camera;
  /** @type {(path: Path2D, name: string) => void} */
  const fill = (path, name) => {
    context.fillStyle = colour(name);
    context.fill(path);
  };
  /** @type {(path: Path2D, name: string, pixels: number) => void} */
  const stroke = (path, name, pixels) => {
    context.strokeStyle = colour(name);
    context.lineWidth = pixels / scale;
    context.stroke(path);
  };
  /** @param {Sector} sector */
  const shape = (sector) => sector.outline ?? cellShapes(sector.cells, camera);
  // Lines of one device pixel take the browser's fast path, which a map of thousands of cells needs.
  const hairline = 0.99 / devicePixelRatio;

  context.save();
  context.transform(scale, 0, 0, scale, ...camera.lens()([0, 0]));
  fill(frame, "airspace");
  stroke(graticule, "rule", hairline);
  for (const [sector, load] of loads) {
    const shade = loadShade(load, sector.capacity);
    if (shade) fill(shape(sector), shade);
  }
  const stormy = [...weather.keys()];
  fill(cellShapes(stormy.filter((cell) => weather.get(cell) !== 0), camera), "reduced");
  fill(cellShapes(stormy.filter((cell) => weather.get(cell) === 0), camera), "closed");
  if (about.hasLattice && hop >= 14) {
    context.globalAlpha = 0.45;
    stroke(cellShapes(cells, camera), "rule", hairline);
    context.globalAlpha = 1;
  }
  fill(noFly, "no-fly");
  stroke(borders, "border", hairline);
  stroke(frame, "border", hairline);
  if (picked) stroke(shape(picked), "picked", 3);
  context.restore();

  drawGuides(context, camera);
  drawPlaces(context, camera);
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 */
function drawGuides(context, camera) {
  const lens = camera.lens();
  Object.assign(context, { font: "11px sans-serif", textBaseline: "middle", fillStyle: colour("muted") });
  for (const [label, at, atBottom] of about.guides) {
    const [x, y] = lens(at);
    context.textAlign = atBottom ? "center" : "right";
    context.fillText(label, atBottom ? x : x - 7, atBottom ? y + 14 : y);
  }
}

/**
 * @param {CanvasRenderingContext2D} context
 * @param {Camera} camera
 */
function drawPlaces(context, camera) {
  const lens = camera.lens();
  const radius = Math.min(Math.max(camera.hop * 0.22, 2), 7);
  Object.assign(context, { fillStyle: colour("paper"), strokeStyle: colour("ink"), lineWidth: Math.min(radius / 3, 1.5) });
  for (const { cell } of places) {
    const pixel = lens(cell.at);
    if (!camera.sees(pixel, radius)) continue;
    context.beginPath();
    context.arc(...pixel, radius, 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}
