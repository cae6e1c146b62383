// What a mouse, a pen or fingers do on the map.

/** @typedef {import("./data.js").Point} Point */

/** A press that travels fewer pixels than this is a click. */
const CLICK_SLOP = 4;

/**
 * @param {HTMLElement} target
 * @param {object} on
 * @param {(pixels: Point) => void} on.pan
 * @param {(factor: number, fixed: Point) => void} on.zoom
 * @param {(pixel: Point) => void} on.click
 * @param {(pixel: Point | null) => void} on.hover
 */
export function watchGestures(target, on) {
  /** @type {Map<number, Point>} */
  const pressed = new Map();
  let travelled = 0;
  /** @type {(event: MouseEvent) => Point} */
  const pixelOf = (event) => [event.offsetX, event.offsetY];

  target.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    target.setPointerCapture(event.pointerId);
    pressed.set(event.pointerId, pixelOf(event));
    travelled = pressed.size > 1 ? Infinity : 0;
    on.hover(null);
  });
  target.addEventListener("pointermove", (event) => {
    const [from, to] = [pressed.get(event.pointerId), pixelOf(event)];
    if (!from) return on.hover(to);
    const other = [...pressed.values()].find((pixel) => pixel !== from);
    pressed.set(event.pointerId, to);
    travelled += distance(from, to);
    if (other) on.zoom(distance(other, to) / Math.max(distance(other, from), 1), other);
    else on.pan([to[0] - from[0], to[1] - from[1]]);
  });
  target.addEventListener("pointerup", (event) => {
    if (pressed.delete(event.pointerId) && travelled < CLICK_SLOP) on.click(pixelOf(event));
  });
  target.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
  target.addEventListener("pointerleave", () => on.hover(null));
  target.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      on.zoom(2 ** (-pixels / 300), pixelOf(event));
    },
    { passive: false },
  );
}

/**
 * @param {Point} a
 * @param {Point} b
 */
export function distance(a, b) {
  return Math.hypot(a[0] - b[0], a[1] - b[1]);
}
