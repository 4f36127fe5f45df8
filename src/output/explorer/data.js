// The page's data, as `explorer/mod.rs` writes them, and the values that they hold.

/**
 * @typedef {[number, number]} Point
 * @typedef {{ step: number, bytes: string }} Packed
 * @typedef {{ from: number, colour: string, label: string }} ColourClass
 * @typedef {{ title: string, classes: ColourClass[] }} Ramp
 * @typedef {{ time: number, label: string, depth: Packed, velocity: [Packed, Packed] }} Frame
 * @typedef {{ name: string, colour: string, at: Point, segments: [Point, Point][] }} Mark
 *
 * @typedef {object} Layer
 * @property {string} title
 * @property {string} unit
 * @property {Packed} values
 * @property {Ramp} ramp
 * @property {boolean} is_level Whether a section draws it over the ground.
 * @property {boolean} is_class Whether its values are told by their classes' labels.
 *
 * @typedef {object} Film
 * @property {Frame[]} frames
 * @property {Record<Quantity, Ramp>} ramps
 * @property {string} speed_unit
 * @property {[string, number]} time_unit Its name and its length in seconds.
 *
 * @typedef {"depth" | "level" | "speed"} Quantity
 * @typedef {Record<Quantity | "u" | "v", Float32Array>} Flow
 *
 * @typedef {object} Scene
 * @property {Point} size Columns and rows. Row 0 is the south.
 * @property {Point} origin The south-west corner, in map coordinates.
 * @property {Point} spacing
 * @property {string} length_unit
 * @property {number} lengths_per_map_unit
 * @property {Packed} ground
 * @property {Packed} shade
 * @property {number} flood_depth Shallower water is not drawn.
 * @property {Layer[]} layers
 * @property {Film | null} film
 * @property {Mark[]} marks
 */

const NO_DATA = -(2 ** 31);

/** @type {WeakMap<Packed, Promise<Float32Array>>} */
const unpacked = new WeakMap();

/**
 * Undoes `packed.rs`: base64, zlib, then differences as zigzag varints.
 * @param {Packed} packed
 * @param {number} count
 */
async function inflate(packed, count) {
  const text = atob(packed.bytes);
  const deflated = new Uint8Array(text.length);
  for (let k = 0; k < text.length; k++) deflated[k] = text.charCodeAt(k);
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const values = new Float32Array(count);
  let whole = 0;
  for (let index = 0, at = 0; index < count; index++) {
    let zigzag = 0;
    for (let shift = 0, more = true; more; shift += 7, at++) {
      zigzag |= (bytes[at] & 127) << shift;
      more = bytes[at] > 127;
    }
    whole = (whole + ((zigzag >>> 1) ^ -(zigzag & 1))) | 0;
    values[index] = whole === NO_DATA ? Number.NaN : whole * packed.step;
  }
  return values;
}

/**
 * A grid's values, row after row. Each grid is unpacked once, when it is first needed.
 * @param {Scene} scene
 * @param {Packed} packed
 */
export function valuesOf(scene, packed) {
  const values = unpacked.get(packed) ?? inflate(packed, scene.size[0] * scene.size[1]);
  unpacked.set(packed, values);
  return values;
}

/**
 * The flow at one time. Level and speed are NaN on ground that is not flooded.
 * @param {Scene} scene
 * @param {Frame} frame
 * @returns {Promise<Flow>}
 */
export async function flowOf(scene, frame) {
  const grids = [scene.ground, frame.depth, ...frame.velocity];
  const [ground, depth, u, v] = await Promise.all(grids.map((grid) => valuesOf(scene, grid)));
  const level = new Float32Array(depth.length).fill(Number.NaN);
  const speed = level.slice();
  const least = Math.fround(scene.flood_depth);
  for (let k = 0; k < depth.length; k++) {
    if (depth[k] >= least) {
      level[k] = ground[k] + depth[k];
      speed[k] = Math.sqrt(u[k] ** 2 + v[k] ** 2);
    }
  }
  return { depth, level, speed, u, v };
}

/**
 * The index of the pixel at a place on the map, or -1 beyond the grid.
 * @param {Scene} scene
 * @param {Point} point
 */
export function pixelAt({ size, origin, spacing }, point) {
  const [column, row] = [0, 1].map((k) => Math.floor((point[k] - origin[k]) / spacing[k]));
  return column >= 0 && row >= 0 && column < size[0] && row < size[1] ? row * size[0] + column : -1;
}

/**
 * A value with the digits that `step` leaves it.
 * @param {number} value
 * @param {number} step
 */
export function rounded(value, step) {
  return value.toFixed(Math.min(12, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9))));
}

/**
 * The largest 1, 2 or 5 times a power of ten that is at most `value`.
 * @param {number} value
 */
export function roundDown(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * ([5, 2].find((digit) => digit * power <= value) ?? 1);
}
