// What is found at a clicked place, and along a drawn line.

/** @import { Flow, Frame, Point, Scene } from "./data.js" */
/** @import { Trace } from "./chart.js" */
/** @typedef {{ frame: Frame, flow: Flow }} Instant */

import { drawChart, element } from "./chart.js";
import { pixelAt, rounded, valuesOf } from "./data.js";

const EARTH = "#8c6239";
const WATERS = ["#1463b8", "#b3478f", "#0f9474", "#d9a400"];

/**
 * Map coordinates, ready to paste into a GIS.
 * @param {Scene} scene
 * @param {Point} point
 */
export function placeName(scene, point) {
  return point.map((at) => rounded(at, scene.spacing[0] / 10)).join(", ");
}

/**
 * Fills `table` with every value at a place.
 * @param {HTMLElement} table
 * @param {Scene} scene
 * @param {Point} point
 * @param {Instant | null} now
 */
export async function listValues(table, scene, point, now) {
  const at = pixelAt(scene, point);
  /** @type {(value: number, step: number, unit: string) => string} */
  const text = (value, step, unit) =>
    Number.isFinite(value) ? `${rounded(value, step)} ${unit}`.trim() : "–";
  const ground = (await valuesOf(scene, scene.ground))[at];
  const rows = [["Ground", text(ground, scene.ground.step, scene.length_unit)]];
  if (now && scene.film) {
    const { frame, flow } = now;
    rows.push(
      ["Depth now", text(flow.depth[at], frame.depth.step, scene.length_unit)],
      ["Level now", text(flow.level[at], frame.depth.step, scene.length_unit)],
      ["Speed now", text(flow.speed[at], frame.velocity[0].step, scene.film.speed_unit)],
    );
  }
  for (const { title, unit, values, ramp, is_class } of scene.layers) {
    const value = (await valuesOf(scene, values))[at];
    const label = ramp.classes.find(({ from }) => from === value)?.label ?? "–";
    rows.push([title, is_class ? label : text(value, values.step, unit)]);
  }
  table.replaceChildren(element("caption", `At ${placeName(scene, point)}`));
  for (const [name, value] of rows) {
    const cell = Object.assign(element("td", value), { className: "number" });
    table.appendChild(element("tr")).append(element("td", name), cell);
  }
}

/**
 * @param {HTMLElement} figure
 * @param {Scene} scene
 * @param {Point} point
 */
export async function drawHydrograph(figure, scene, point) {
  const at = pixelAt(scene, point);
  const ground = (await valuesOf(scene, scene.ground))[at];
  figure.hidden = true;
  if (!scene.film || !Number.isFinite(ground)) return;
  const [unit, seconds] = scene.film.time_unit;
  /** @type {Point[]} */
  const levels = [];
  for (const frame of scene.film.frames) {
    levels.push([frame.time / seconds, ground + (await valuesOf(scene, frame.depth))[at]]);
  }
  if (levels.every(([, level]) => level === ground)) return;
  const labels = { title: "Hydrograph", x: `Time (${unit})`, y: `Level (${scene.length_unit})` };
  drawChart(figure, labels, [
    { name: "Water level", colour: WATERS[0], points: levels },
    { name: "Ground", colour: EARTH, points: levels.map(([time]) => [time, ground]) },
  ]);
}

/**
 * The pixels along a line, two samples to each, with their distances from its start.
 * @param {Scene} scene
 * @param {Point[]} line
 */
function stationsOf(scene, line) {
  const stations = [];
  let before = 0;
  for (const [k, [x, y]] of line.slice(0, -1).entries()) {
    const [dx, dy] = [line[k + 1][0] - x, line[k + 1][1] - y];
    const length = Math.hypot(dx, dy);
    const count = Math.ceil(2 * Math.hypot(dx / scene.spacing[0], dy / scene.spacing[1])) || 1;
    for (let step = 0; step <= count; step++) {
      const share = step / count;
      const at = pixelAt(scene, [x + share * dx, y + share * dy]);
      stations.push({ at, distance: (before + share * length) * scene.lengths_per_map_unit });
    }
    before += length;
  }
  return stations;
}

/**
 * @param {HTMLElement} figure
 * @param {Scene} scene
 * @param {Point[]} line
 * @param {Instant | null} now
 */
export async function drawSection(figure, scene, line, now) {
  const stations = stationsOf(scene, line);
  /** @type {(name: string, colour: string, values: Float32Array) => Trace} */
  const trace = (name, colour, values) => ({
    name,
    colour,
    points: stations.map(({ at, distance }) => [distance, values[at]]),
  });
  const traces = now ? [trace(`Level after ${now.frame.label}`, WATERS[0], now.flow.level)] : [];
  for (const { title, values } of scene.layers.filter((layer) => layer.is_level)) {
    traces.push(trace(title, WATERS[traces.length % WATERS.length], await valuesOf(scene, values)));
  }
  traces.push(trace("Ground", EARTH, await valuesOf(scene, scene.ground)));
  const unit = scene.length_unit;
  drawChart(figure, { title: "Section", x: `Distance (${unit})`, y: `Level (${unit})` }, traces);
}
