// Joins the controls of `explorer.html` to the map.

/** @import { Point, Quantity, Scene } from "./data.js" */
/** @import { Instant } from "./inspect.js" */

import { element, legendKey } from "./chart.js";
import { flowOf, valuesOf } from "./data.js";
import { drawHydrograph, drawSection, listValues, placeName } from "./inspect.js";
import { Painter, pictureOf } from "./paint.js";
import { Viewport } from "./viewport.js";

/** How long each frame of the flood is played, ms. */
const FRAME_PERIOD = 250;
const CHOSEN = "#d6008f";

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (part("map"));
const chooser = /** @type {HTMLSelectElement} */ (part("layer"));
const slider = /** @type {HTMLInputElement} */ (part("time"));

/** @type {Scene} */
const scene = JSON.parse(part("scene").textContent ?? "");
const view = new Viewport(canvas, scene, paint);
const state = {
  /** @type {HTMLCanvasElement | null} */
  picture: null,
  /** @type {Instant | null} The frame in sight, unless a layer of peaks is. */
  now: null,
  /** @type {Point | null} */
  place: null,
  /** @type {Point[] | null} The section, while one is being drawn. */
  line: null,
  /** The timer that plays the flood, or 0. */
  player: 0,
};

let work = Promise.resolve();
let waiting = 0;
/** Tasks that have yet to start. They read the controls then, so once is enough for each. */
const due = new Set();

/**
 * Unpacking takes time, so tasks are done in turn, and the page says when it is busy.
 * @param {() => Promise<void>} task
 */
function queue(task) {
  if (due.has(task)) return;
  due.add(task);
  waiting++;
  part("explorer").ariaBusy = "true";
  work = work
    .then(() => due.delete(task))
    .then(task)
    .catch(reportError)
    .finally(() => {
      waiting--;
      part("explorer").ariaBusy = `${waiting > 0}`;
    });
}

function paint() {
  const painter = new Painter(view);
  if (state.picture) painter.ground(state.picture);
  const fastest = scene.film?.ramps.speed.classes.at(-1);
  if (state.now && fastest && chooser.value === "speed") {
    painter.arrows(state.now.flow, fastest.from || 1);
  }
  painter.scaleBar();
  painter.marks();
  if (state.line?.length) painter.lines([state.line], CHOSEN, 2);
  const dots = [...(state.line ?? []), ...(state.place ? [state.place] : [])];
  painter.lines(
    dots.map((dot) => [dot]),
    CHOSEN,
    8,
  );
}

/** A layer of peaks is chosen by its number, and a quantity in time by its name. */
const isTimed = () => Number.isNaN(Number(chooser.value));

async function chosenLayer() {
  if (!scene.film || !isTimed()) {
    const { values, ramp } = scene.layers[Number(chooser.value)];
    return { now: null, ramp, values: await valuesOf(scene, values) };
  }
  const quantity = /** @type {Quantity} */ (chooser.value);
  const frame = scene.film.frames[slider.valueAsNumber];
  const flow = await flowOf(scene, frame);
  return { now: { frame, flow }, ramp: scene.film.ramps[quantity], values: flow[quantity] };
}

async function showLayer() {
  const { now, ramp, values } = await chosenLayer();
  state.now = now;
  state.picture = pictureOf(scene, await valuesOf(scene, scene.shade), values, ramp);
  const keys = ramp.classes.map(({ colour, label }) => legendKey("area", colour, label));
  part("legend").replaceChildren(element("li"), ...keys);
  part("legend").children[0].append(element("b", ramp.title));
  part("clock").textContent = now ? now.frame.label : "whole run";
  await showFindings();
}

async function showFindings() {
  const { place, line, now } = state;
  paint();
  if (place) await listValues(part("values"), scene, place, now);
  if (line && line.length > 1) await drawSection(part("section"), scene, line, now);
  else part("section").hidden = true;
}

/** @param {Point} point */
function choose(point) {
  if (state.line) state.line.push(point);
  else state.place = point;
  queue(showFindings);
  if (!state.line) queue(() => drawHydrograph(part("hydrograph"), scene, point));
}

function showTime() {
  if (!isTimed()) chooser.value = "depth";
  queue(showLayer);
}

/** @param {boolean} wanted */
function play(wanted) {
  clearInterval(state.player);
  part("play").textContent = wanted ? "Pause" : "Play";
  const advance = () => {
    if (waiting) return;
    slider.value = slider.value === slider.max ? "0" : `${slider.valueAsNumber + 1}`;
    showTime();
    if (slider.value === slider.max) play(false);
  };
  state.player = wanted ? window.setInterval(advance, FRAME_PERIOD) : 0;
}

function toggleSection() {
  state.line = state.line ? null : [];
  part("draw").textContent = state.line ? "Clear the section" : "Draw a section";
  part("draw").ariaPressed = `${Boolean(state.line)}`;
  part("hint").hidden = Boolean(state.line);
  part("section-hint").hidden = !state.line;
  queue(showFindings);
}

chooser.append(...scene.layers.map(({ title }, index) => new Option(title, `${index}`)));
if (scene.film) {
  chooser.append(new Option("Depth in time", "depth"), new Option("Level in time", "level"));
  chooser.append(new Option("Speed in time, with arrows", "speed"));
  slider.max = `${scene.film.frames.length - 1}`;
  part("film").hidden = false;
}
chooser.addEventListener("change", () => {
  if (!isTimed()) play(false);
  queue(showLayer);
});
slider.addEventListener("input", showTime);
part("play").addEventListener("click", () => play(!state.player));
part("draw").addEventListener("click", toggleSection);
part("zoom-in").addEventListener("click", () => view.magnify(2));
part("zoom-out").addEventListener("click", () => view.magnify(0.5));
part("fit").addEventListener("click", () => view.fit());
canvas.addEventListener("pointermove", (event) => {
  part("pointer").textContent = placeName(scene, view.under(event));
});
view.listen(choose);
part("explorer").hidden = false;
new ResizeObserver(paint).observe(canvas);
queue(showLayer);
