// Line charts, for the hydrograph at a place and the section along a line.

import { roundDown, rounded } from "./data.js";

/** @typedef {{ name: string, colour: string, points: import("./data.js").Point[] }} Trace */

const CHART_HEIGHT = 230;
const MARGIN = { left: 74, right: 16, top: 8, bottom: 40 };

/**
 * An element that holds `text` as text.
 * @param {string} tag
 * @param {string} text
 */
export function element(tag, text = "") {
  return Object.assign(document.createElement(tag), { textContent: text });
}

/**
 * One entry of a legend.
 * @param {"area" | "line"} shape
 * @param {string} colour
 * @param {string} label
 */
export function legendKey(shape, colour, label) {
  const [key, swatch] = [element("li", label), element("i")];
  swatch.className = shape;
  swatch.style.background = colour;
  key.prepend(swatch);
  return key;
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} text
 */
function shape(tag, attributes, text = "") {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, `${value}`);
  node.textContent = text;
  return node;
}

/**
 * Round ticks that span `values`, and where a value lies between the pixels `from` and `to`.
 * @param {number[]} values
 * @param {number} from
 * @param {number} to
 */
function axis(values, from, to) {
  const least = values.reduce((a, b) => Math.min(a, b), values[0] ?? 0);
  const most = values.reduce((a, b) => Math.max(a, b), least + 0.01);
  const step = roundDown((most - least) / Math.max(2, Math.abs(to - from) / 110));
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step - 1e-9)];
  const ticks = Array.from({ length: last - first + 1 }, (_, k) => (first + k) * step);
  /** @param {number} value */
  const place = (value) => from + ((value / step - first) / (last - first)) * (to - from);
  return { ticks, step, place };
}

/**
 * Draws into `figure`. A trace has a gap where its value is NaN.
 * @param {HTMLElement} figure
 * @param {{ title: string, x: string, y: string }} labels
 * @param {Trace[]} traces
 */
export function drawChart(figure, labels, traces) {
  figure.hidden = false;
  const [width, base] = [figure.clientWidth, CHART_HEIGHT - MARGIN.bottom];
  const points = traces.flatMap((trace) => trace.points);
  const [xs, ys] = [0, 1].map((k) => points.map((point) => point[k]).filter(Number.isFinite));
  const [x, y] = [axis(xs, MARGIN.left, width - MARGIN.right), axis(ys, base, MARGIN.top)];
  const svg = shape("svg", { viewBox: `0 0 ${width} ${CHART_HEIGHT}`, role: "img" });
  for (const tick of x.ticks) {
    svg.append(shape("path", { class: "rule", d: `M${x.place(tick)} ${MARGIN.top}V${base}` }));
    svg.append(shape("text", { x: x.place(tick), y: base + 15 }, rounded(tick, x.step)));
  }
  for (const tick of y.ticks) {
    const rule = `M${MARGIN.left} ${y.place(tick)}H${width - MARGIN.right}`;
    const beside = { class: "end", x: MARGIN.left - 5, y: y.place(tick) + 4 };
    svg.append(shape("path", { class: "rule", d: rule }));
    svg.append(shape("text", beside, rounded(tick, y.step)));
  }
  svg.append(shape("text", { x: (width + MARGIN.left) / 2, y: CHART_HEIGHT - 6 }, labels.x));
  svg.append(shape("text", { transform: `translate(12 ${base / 2}) rotate(-90)` }, labels.y));
  for (const { points, colour } of traces) {
    const moves = points.map(([along, value], k) => {
      const pen = Number.isFinite(points[k - 1]?.[1]) ? "L" : "M";
      return Number.isFinite(value) ? `${pen}${x.place(along)} ${y.place(value)}h0` : "";
    });
    svg.append(shape("path", { class: "trace", stroke: colour, d: moves.join("") }));
  }
  const legend = Object.assign(element("ul"), { className: "legend" });
  legend.append(...traces.map((trace) => legendKey("line", trace.colour, trace.name)));
  figure.replaceChildren(element("figcaption", labels.title), svg, legend);
}
