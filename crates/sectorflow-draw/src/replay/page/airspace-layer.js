// The lower layer of the map, which changes only from tick to tick: basemap, load, weather and sectors.

import { about, map } from "./data.js";
import { colour } from "./dom.js";
import { bands, cells, inForce, namedSectors, restrictions, showsCell } from "./run.js";

/** @typedef {import("./camera.js").Camera} Camera */
/** @typedef {import("./run.js").Sector} Sector */

/** Sector borders show from this many pixels between cells, and the cells themselves from this many. */
const [BORDERED_PITCH, OUTLINED_PITCH] = [4.5, namedSectors.length > 0 && !map.isNetwork ? 24 : 14];

const [frame, noFly, graticule] = [map.frame, map.noFly, map.graticule].map((outline) => new Path2D(outline));
const [land, baseLines] = [map.basemap?.land, map.basemap?.lines].map((outline) => new Path2D(outline));
const legs = map.legs.map((outline) => new Path2D(outline ?? map.legs[0] ?? ""));
const borders = bands.map(({ index }) => {
  const all = new Path2D();
  for (const { outlines } of namedSectors) all.addPath(outlines?.[index || about.mainBand] ?? new Path2D());
  return all;
});

/**
 * The outline of some cells, in units of the map.
 * @param {Iterable<import("./run.js").Cell>} members
 * @param {Camera} camera
 */
function cellShapes(members, camera) {
  const [path, toScreen, pitch] = [new Path2D(), camera.toScreen(), camera.pitch];
  // A cell smaller than a pixel would fade to nothing.
  const grow = Math.max(1, (map.isNetwork ? 5 : 1.5) / pitch);
  for (const { at, corners } of members) {
    if (!camera.sees(toScreen(at), 4 * pitch)) continue;
    // Returning to the first corner is much faster than closePath() on a long path.
    const [firstX, firstY] = corners[corners.length - 1];
    path.moveTo(at[0] + firstX * grow, at[1] + firstY * grow);
    for (const [x, y] of corners) path.lineTo(at[0] + x * grow, at[1] + y * grow);
  }
  return path;
}

/**
 * The shade for a sector's load, as in the pictures; -1 for none.
 * @param {number} load
 * @param {number} capacity
 */
function loadShade(load, capacity) {
  if (load > capacity) return 3;
  if (load <= 1) return -1;
  return [2 * load > capacity, 5 * load > 4 * capacity, load === capacity].lastIndexOf(true);
}

/**
 * Diagonal lines, the same on the screen at any zoom.
 * @param {CanvasRenderingContext2D} context
 * @param {number} scale
 */
function hatching(context, scale) {
  const tile = new OffscreenCanvas(24, 24);
  tile.getContext("2d")?.fillRect(0, 0, 4, 24);
  const pattern = context.createPattern(tile, "repeat");
  pattern?.setTransform(new DOMMatrix().rotate(-45).scale(0.25 / scale));
  return pattern ?? colour("no-fly");
}

/**
 * @param {HTMLCanvasElement} canvas
 * @param {Camera} camera
 * @param {import("./run.js").Moment} moment
 * @param {Sector | null} chosen
 */
export function drawAirspace(canvas, camera, { tick, band, loads, occupied, weather }, chosen) {
  const context = camera.prepare(canvas);
  const { scale, pitch } = camera;
  /** @type {(path: Path2D, name: string) => void} */
  const fill = (path, name) => {
    context.fillStyle = colour(name);
    context.fill(path);
  };
  /** @type {(path: Path2D, name: string, pixels: number, opacity?: number) => void} */
  const stroke = (path, name, pixels, opacity = 1) => {
    Object.assign(context, { strokeStyle: colour(name), lineWidth: pixels / scale, globalAlpha: opacity });
    context.stroke(path);
    context.globalAlpha = 1;
  };
  /** @type {(members: import("./run.js").Cell[]) => Path2D} */
  const shown = (members) => cellShapes(members.filter((cell) => showsCell(band, cell)), camera);
  /** @param {Sector} sector */
  const shape = (sector) => (sector.outlines ? (sector.outlines[band.index] ?? new Path2D()) : shown(sector.cells));
  // Lines of one device pixel take the browser's fast path, which a map of thousands of cells needs.
  const hairline = 0.99 / devicePixelRatio;

  const hasLand = Boolean(map.basemap?.land);
  if (hasLand) fill(new Path2D(`M0 0H${camera.size[0]}V${camera.size[1]}H0z`), "sea");
  context.transform(scale, 0, 0, scale, ...camera.toScreen()([0, 0]));
  fill(hasLand ? land : frame, hasLand ? "land" : "airspace");
  stroke(graticule, "border", hairline, 0.35);

  // Of sectors above each other, the fullest is painted last.
  const shades = [...occupied].map((sector) => ({ sector, shade: loadShade(loads.get(sector) ?? 0, sector.capacity) }));
  for (const { sector, shade } of shades.filter(({ shade }) => shade >= 0).sort((a, b) => a.shade - b.shade)) fill(shape(sector), `load-${shade}`);
  const stormy = [...weather.keys()];
  fill(shown(stormy.filter((cell) => weather.get(cell) !== 0)), "reduced");
  fill(shown(stormy.filter((cell) => weather.get(cell) === 0)), "closed");

  if (map.hasLattice && pitch >= OUTLINED_PITCH) stroke(cellShapes(cells, camera), "border", hairline, 0.2);
  fill(noFly, "no-fly");
  if (pitch >= BORDERED_PITCH) stroke(borders[band.index], "border", hairline, Math.min(pitch / 16, 1));
  if (!(map.isNetwork && hasLand)) stroke(frame, "border", hairline);
  stroke(land, "coast", 0.99);
  stroke(baseLines, "coast", 0.99);
  stroke(legs[band.index], "muted", pitch >= OUTLINED_PITCH ? 1.2 : hairline, 0.6);
  if (map.isNetwork && pitch >= OUTLINED_PITCH) {
    // A line of no length with round caps is a dot.
    context.lineCap = "round";
    stroke(new Path2D(cells.map((cell) => (showsCell(band, cell) ? `M${cell.at}h0.01` : "")).join("")), "muted", 4.4);
  }

  const restricted = new Set(restrictions.filter((one) => inForce(one, tick)).flatMap(({ sectors }) => sectors));
  if (restricted.size > 0) context.fillStyle = hatching(context, scale);
  for (const outline of [...restricted].map(shape)) {
    context.fill(outline);
    stroke(outline, "ink", 1.3);
  }
  if (chosen) {
    const outline = chosen.outlines?.[0] ?? cellShapes(chosen.cells, camera);
    stroke(outline, "paper", 5.5);
    stroke(outline, "chosen", 3);
  }
}
