// Which part of the map is on the screen.

import { about } from "./run.js";

/** @typedef {import("./run.js").Point} Point */

/** The pixels left around the whole map, for the labels of its axes. */
const PADDING = 44;
/** The most pixels to a hop. */
const CLOSEST = 160;

export class Camera {
  /** @type {Point} */
  size = [1, 1];
  /** @type {Point} The point of the map at the middle of the screen. */
  #centre = [0, 0];
  /** How many times closer than the whole map. */
  #zoom = 1;

  constructor() {
    this.fit();
  }

  /** Pixels to a unit of the map. */
  get scale() {
    const [low, high] = about.bounds;
    const fitting = [0, 1].map((axis) => Math.max(this.size[axis] - 2 * PADDING, 1) / (high[axis] - low[axis]));
    return Math.min(...fitting, CLOSEST / about.hop) * this.#zoom;
  }

  /** Pixels to a hop. */
  get hop() {
    return this.scale * about.hop;
  }

  fit() {
    const [low, high] = about.bounds;
    this.#centre = [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2];
    this.#zoom = 1;
  }

  /**
   * A function from the map to the screen, good until the camera moves.
   * @returns {(point: number[]) => Point}
   */
  lens() {
    const { scale, size } = this;
    const [left, top] = [0, 1].map((axis) => size[axis] / 2 - this.#centre[axis] * scale);
    return (point) => [left + point[0] * scale, top + point[1] * scale];
  }

  /**
   * Drags the map, but never wholly out of sight.
   * @param {number[]} pixels
   */
  pan(pixels) {
    const [low, high] = about.bounds;
    const [x, y] = [0, 1].map((axis) => Math.min(Math.max(this.#centre[axis] - pixels[axis] / this.scale, low[axis]), high[axis]));
    this.#centre = [x, y];
  }

  /**
   * @param {number} factor
   * @param {number[]} [fixed] The pixel that stays where it is; by default the middle.
   */
  zoom(factor, fixed = this.size.map((length) => length / 2)) {
    const applied = Math.max(Math.min(factor, CLOSEST / this.hop), 1 / this.#zoom);
    this.#zoom *= applied;
    this.pan(fixed.map((pixel, axis) => (pixel - this.size[axis] / 2) * (1 - applied)));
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
