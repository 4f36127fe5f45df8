// Which part of the map is in sight, and the gestures that change it.

/** @import { Point, Scene } from "./data.js" */

/** A press that moves less than this, in pixels, is a click. */
const CLICK_SLACK = 5;
/** The widest that a pixel of the grid is drawn, unless the whole grid already makes it wider. */
const WIDEST_PIXEL = 80;

export class Viewport {
  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Scene} scene
   * @param {() => void} onChange
   */
  constructor(canvas, scene, onChange) {
    this.canvas = canvas;
    this.scene = scene;
    this.onChange = onChange;
    /** @type {Point} */
    this.centre = this.middle();
    /** 1 shows the whole grid. */
    this.zoom = 1;
  }

  /** @returns {Point} */
  middle() {
    const { origin, size, spacing } = this.scene;
    return [origin[0] + (size[0] * spacing[0]) / 2, origin[1] + (size[1] * spacing[1]) / 2];
  }

  /** Screen pixels in a map unit. */
  get scale() {
    const { size, spacing } = this.scene;
    const room = [this.canvas.clientWidth, this.canvas.clientHeight];
    return this.zoom * Math.min(...room.map((pixels, k) => pixels / (size[k] * spacing[k])));
  }

  /**
   * @param {Point} point
   * @returns {Point}
   */
  toScreen([x, y]) {
    const { canvas, centre, scale } = this;
    const [across, up] = [(x - centre[0]) * scale, (y - centre[1]) * scale];
    return [canvas.clientWidth / 2 + across, canvas.clientHeight / 2 - up];
  }

  /**
   * @param {Point} pixel
   * @returns {Point}
   */
  toMap([left, top]) {
    const { canvas, centre, scale } = this;
    const [across, up] = [left - canvas.clientWidth / 2, canvas.clientHeight / 2 - top];
    return [centre[0] + across / scale, centre[1] + up / scale];
  }

  /**
   * The place under the pointer.
   * @param {MouseEvent} event
   */
  under(event) {
    const box = this.canvas.getBoundingClientRect();
    return this.toMap([event.clientX - box.left, event.clientY - box.top]);
  }

  fit() {
    this.zoom = 1;
    this.lookAt(this.middle());
  }

  /**
   * The centre stays on the grid, so that the map cannot be lost.
   * @param {number[]} point
   */
  lookAt(point) {
    const { origin, size, spacing } = this.scene;
    const [x, y] = origin.map((at, k) =>
      Math.min(Math.max(point[k], at), at + size[k] * spacing[k]),
    );
    this.centre = [x, y];
    this.onChange();
  }

  /**
   * @param {number} factor
   * @param {Point} fixed The place that stays where it is on the screen.
   */
  magnify(factor, fixed = this.centre) {
    const most = (WIDEST_PIXEL * this.zoom) / (this.scale * this.scene.spacing[0]);
    const zoom = Math.min(Math.max(this.zoom * factor, 1), Math.max(most, 4));
    const shrink = this.zoom / zoom;
    this.zoom = zoom;
    this.lookAt(fixed.map((at, k) => at + (this.centre[k] - at) * shrink));
  }

  /**
   * Dragging and the arrow keys pan. The wheel, a pinch, + and - zoom. Enter clicks the centre.
   * @param {(point: Point) => void} onClick
   */
  listen(onClick) {
    const { canvas } = this;
    /** @type {Map<number, PointerEvent>} */
    const pressed = new Map();
    let travel = 0;
    /** @type {(a: PointerEvent, b: PointerEvent) => number} */
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
    canvas.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      canvas.setPointerCapture(event.pointerId);
      travel = pressed.size ? Number.POSITIVE_INFINITY : 0;
      pressed.set(event.pointerId, event);
    });
    canvas.addEventListener("pointermove", (event) => {
      const before = pressed.get(event.pointerId);
      if (!before) return;
      pressed.set(event.pointerId, event);
      travel += apart(before, event);
      const other = [...pressed.values()].find((finger) => finger !== event);
      if (other) {
        this.magnify(apart(event, other) / (apart(before, other) || 1), this.under(other));
      } else if (travel >= CLICK_SLACK) {
        const [from, to] = [this.under(before), this.under(event)];
        this.lookAt(this.centre.map((at, k) => at + from[k] - to[k]));
      }
    });
    canvas.addEventListener("pointerup", (event) => {
      if (pressed.delete(event.pointerId) && travel < CLICK_SLACK) onClick(this.under(event));
    });
    canvas.addEventListener("pointercancel", (event) => pressed.delete(event.pointerId));
    canvas.addEventListener("wheel", (event) => {
      // Until the map has been clicked, the wheel scrolls the page past it.
      if (document.activeElement !== canvas && !event.ctrlKey) return;
      event.preventDefault();
      this.magnify(event.deltaY < 0 ? 1.25 : 0.8, this.under(event));
    });
    canvas.addEventListener("keydown", (event) => {
      const [[x, y], stride] = [this.centre, 40 / this.scale];
      /** @type {Record<string, (() => void) | undefined>} */
      const actions = {
        ArrowLeft: () => this.lookAt([x - stride, y]),
        ArrowRight: () => this.lookAt([x + stride, y]),
        ArrowDown: () => this.lookAt([x, y - stride]),
        ArrowUp: () => this.lookAt([x, y + stride]),
        "+": () => this.magnify(2),
        "-": () => this.magnify(0.5),
        Enter: () => onClick(this.centre),
      };
      const action = event.ctrlKey || event.metaKey ? undefined : actions[event.key];
      if (action) event.preventDefault();
      action?.();
    });
  }
}
