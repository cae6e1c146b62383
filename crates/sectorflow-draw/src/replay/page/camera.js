// Which part of the map is on the screen.

import { map } from "./data.js";
import { airports } from "./run.js";

/** @typedef {import("./data.js").Point} Point */

/** The pixels left around the whole map, for the labels of its axes. A narrow screen does without them. */
const PADDING = 40;
const NARROW = 560;
/** The most pixels between neighbouring cells. */
const CLOSEST = 160;

/** On the globe, a narrow screen fits the airports and leaves out the empty airspace around them. */
const CORE = (() => {
  if (!map.scale || map.isNetwork || airports.length < 2) return map.bounds;
  const margin = Math.max(0.04 * (map.bounds[1][0] - map.bounds[0][0]), map.pitch);
  const [low, high] = [Math.min, Math.max].map((extreme) => airports.map(({ cell }) => cell.at).reduce((a, b) => [extreme(a[0], b[0]), extreme(a[1], b[1])]));
  return [low.map((side) => side - margin), high.map((side) => side + margin)];
})();

export class Camera {
  /** @type {Point} */
  size = [1, 1];
  /** @type {Point | null} The point of the map at the middle of the screen, once the reader has moved it. */
  #moved = null;
  /** How many times closer than the whole map. */
  #zoom = 1;

  get isNarrow() {
    return this.size[0] < NARROW;
  }

  get #fitted() {
    return this.isNarrow ? CORE : map.bounds;
  }

  get #centre() {
    const [low, high] = this.#fitted;
    return this.#moved ?? [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
  }

  /** Pixels to a unit of the map. */
  get scale() {
    const [low, high] = this.#fitted;
    const fitting = [0, 1].map((axis) => Math.max(this.size[axis] - 2 * (this.isNarrow ? 6 : PADDING), 1) / (high[axis] - low[axis]));
    return Math.min(...fitting, CLOSEST / map.pitch) * this.#zoom;
  }

  /** Pixels between neighbouring cells. */
  get pitch() {
    return this.scale * map.pitch;
  }

  fit() {
    this.#moved = null;
    this.#zoom = 1;
  }

  /**
   * The transform from the map to the screen, valid until the camera moves.
   * @returns {(point: number[]) => Point}
   */
  toScreen() {
    const { scale, size } = this;
    const [left, top] = [0, 1].map((axis) => size[axis] / 2 - this.#centre[axis] * scale);
    return (point) => [left + point[0] * scale, top + point[1] * scale];
  }

  /**
   * Drags the map, but never wholly out of sight.
   * @param {number[]} pixels
   */
  pan(pixels) {
    const [low, high] = map.bounds;
    const [x, y] = [0, 1].map((axis) => Math.min(Math.max(this.#centre[axis] - pixels[axis] / this.scale, low[axis]), high[axis]));
    this.#moved = [x, y];
  }

  /**
   * @param {number} factor
   * @param {number[]} [fixed] The pixel that stays where it is; by default the middle.
   */
  zoom(factor, fixed = this.size.map((length) => length / 2)) {
    const applied = Math.max(Math.min(factor, CLOSEST / this.pitch), (this.isNarrow ? 0.5 : 1) / this.#zoom);
    this.#zoom *= applied;
    this.pan(fixed.map((pixel, axis) => (pixel - this.size[axis] / 2) * (1 - applied)));
  }

  /**
   * Brings a point of the map to the middle, if it is out of sight.
   * @param {Point} point
   */
  reveal(point) {
    if (!this.sees(this.toScreen()(point), 0)) this.#moved = point;
  }

  /**
   * @param {Point} pixel
   * @param {number} margin
   */
  sees([x, y], margin) {
    return x > -margin && y > -margin && x < this.size[0] + margin && y < this.size[1] + margin;
  }

  /**
   * Clears a canvas and sizes it to the screen, to be drawn on in CSS pixels.
   * @param {HTMLCanvasElement} canvas
   */
  prepare(canvas) {
    const [width, height] = this.size.map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const context = canvas.getContext("2d");
    if (!context) throw new Error("this browser cannot draw on a canvas");
    context.resetTransform();
    context.clearRect(0, 0, width, height);
    context.scale(devicePixelRatio, devicePixelRatio);
    context.lineJoin = "round";
    return context;
  }
}
