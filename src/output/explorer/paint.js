// Drawing the map: a layer over shaded relief, then arrows, marks and a scale bar.

/** @import { Flow, Point, Ramp, Scene } from "./data.js" */
/** @import { Viewport } from "./viewport.js" */

import { pixelAt, roundDown, rounded } from "./data.js";

/** As in `relief.rs`: how brightly level ground is lit. */
const LEVEL_LIGHT = 0.88;
const BARE_GROUND = [255, 252, 244];
/** Screen pixels between arrows. */
const ARROW_SPACING = 26;
const INK = "#111827";

/**
 * A picture with one pixel for each of the grid's.
 * @param {Scene} scene
 * @param {Float32Array} shade
 * @param {Float32Array} values
 * @param {Ramp} ramp
 */
export function pictureOf({ size: [columns, rows] }, shade, values, ramp) {
  const starts = ramp.classes.map(({ from }) => Math.fround(from));
  const colours = ramp.classes.map(({ colour }) =>
    [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16)),
  );
  const image = new ImageData(columns, rows);
  for (let index = 0; index < values.length; index++) {
    if (Number.isNaN(shade[index])) continue;
    let found = starts.length - 1;
    while (found >= 0 && !(values[index] >= starts[found])) found--;
    const colour = found < 0 ? BARE_GROUND : colours[found];
    const light = found < 0 ? shade[index] : 1 + 0.35 * (shade[index] - LEVEL_LIGHT);
    const at = 4 * ((rows - 1 - Math.floor(index / columns)) * columns + (index % columns));
    for (let part = 0; part < 3; part++) image.data[at + part] = colour[part] * light;
    image.data[at + 3] = 255;
  }
  const picture = Object.assign(document.createElement("canvas"), { width: columns, height: rows });
  picture.getContext("2d")?.putImageData(image, 0, 0);
  return picture;
}

export class Painter {
  /**
   * Clears the canvas.
   * @param {Viewport} view
   */
  constructor(view) {
    const { canvas } = view;
    canvas.width = canvas.clientWidth * devicePixelRatio;
    canvas.height = canvas.clientHeight * devicePixelRatio;
    this.view = view;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this.pen, { font: "12px sans-serif", lineCap: "round", lineJoin: "round" });
    /** @type {DOMRect[]} */
    this.labels = [];
  }

  /** @param {HTMLCanvasElement} picture */
  ground(picture) {
    const { scene, scale } = this.view;
    const [width, height] = scene.size.map((count, k) => count * scene.spacing[k] * scale);
    const [left, bottom] = this.view.toScreen(scene.origin);
    this.pen.imageSmoothingEnabled = width < 2 * picture.width;
    this.pen.drawImage(picture, left, bottom - height, width, height);
  }

  /**
   * @param {Flow} flow
   * @param {number} fast The speed whose arrow has the full length.
   */
  arrows({ speed, u, v }, fast) {
    const { pen, view } = this;
    pen.beginPath();
    for (let top = ARROW_SPACING / 2; top < view.canvas.clientHeight; top += ARROW_SPACING) {
      for (let left = ARROW_SPACING / 2; left < view.canvas.clientWidth; left += ARROW_SPACING) {
        const at = pixelAt(view.scene, view.toMap([left, top]));
        if (!(speed[at] > 0.02 * fast)) continue;
        const half = (0.45 * ARROW_SPACING * Math.sqrt(Math.min(speed[at] / fast, 1))) / speed[at];
        const [x, y] = [u[at] * half, -v[at] * half];
        pen.moveTo(left - x, top - y);
        pen.lineTo(left + x, top + y);
        pen.moveTo(left + 0.4 * x - 0.3 * y, top + 0.4 * y + 0.3 * x);
        pen.lineTo(left + x, top + y);
        pen.lineTo(left + 0.4 * x + 0.3 * y, top + 0.4 * y - 0.3 * x);
      }
    }
    this.strokeWithHalo(INK, 1);
  }

  /**
   * A path of one point is a dot.
   * @param {Point[][]} paths
   * @param {string} colour
   * @param {number} width
   */
  lines(paths, colour, width) {
    this.pen.beginPath();
    for (const path of paths.map((path) => path.map((point) => this.view.toScreen(point)))) {
      this.pen.moveTo(path[0][0] - 0.01, path[0][1]);
      for (const point of path) this.pen.lineTo(...point);
    }
    this.strokeWithHalo(colour, width);
  }

  marks() {
    const { marks } = this.view.scene;
    for (const { at, colour, segments } of marks) {
      if (segments.length) this.lines(segments, colour, 2.5);
      else this.lines([[at]], colour, 8);
    }
    for (const { name, at } of marks) this.label(name, this.view.toScreen(at));
  }

  scaleBar() {
    const { canvas, scene, scale } = this.view;
    const perPixel = scene.lengths_per_map_unit / scale;
    const [length, top] = [roundDown(110 * perPixel), canvas.clientHeight - 12];
    this.pen.beginPath();
    this.pen.moveTo(12, top);
    this.pen.lineTo(12 + length / perPixel, top);
    this.strokeWithHalo(INK, 3);
    this.label(`${rounded(length, length)} ${scene.length_unit}`, [4, top]);
  }

  /**
   * Left out where it would cover another.
   * @param {string} text
   * @param {Point} pixel
   */
  label(text, [x, y]) {
    const [width, room] = [this.pen.measureText(text).width + 6, this.view.canvas.clientWidth];
    const box = new DOMRect(x + 6 + width > room ? x - 6 - width : x + 6, y - 20, width, 16);
    /** @param {DOMRect} other */
    const covers = ({ left, right, top, bottom }) =>
      left < box.right && box.left < right && top < box.bottom && box.top < bottom;
    if (x < 0 || x > room || this.labels.some(covers)) return;
    this.labels.push(box);
    this.pen.fillStyle = "#fffd";
    this.pen.fillRect(box.x, box.y, box.width, box.height);
    this.pen.fillStyle = INK;
    this.pen.fillText(text, box.x + 3, box.y + 12);
  }

  /**
   * @param {string} colour
   * @param {number} width
   */
  strokeWithHalo(colour, width) {
    Object.assign(this.pen, { strokeStyle: "#fffb", lineWidth: width + 2 }).stroke();
    Object.assign(this.pen, { strokeStyle: colour, lineWidth: width }).stroke();
  }
}
