// Someone who reads a report in Chromium, with no network.

import assert from "node:assert/strict";
import { join } from "node:path";
import { after } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
import { folder } from "./desk.js";

const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium",
});
after(() => browser.close());

export class Reader {
  /** @param {import("playwright-core").Page} page */
  constructor(page) {
    this.page = page;
    /** @type {string[]} Errors, dialogs, and requests for anything but the page. */
    this.mishaps = [];
  }

  /**
   * @param {string} results A result folder.
   * @param {number} width
   */
  static async open(results, width = 1200) {
    const page = await browser.newPage({ viewport: { width, height: 900 }, offline: true });
    const [reader, url] = [new Reader(page), pathToFileURL(join(folder, results, "report.html"))];
    page.on("pageerror", (error) => reader.mishaps.push(error.message));
    page.on("dialog", (dialog) => reader.mishaps.push(dialog.message()) && dialog.dismiss());
    page.on("request", (request) => {
      const asked = request.url();
      if (asked !== url.href && !asked.startsWith("data:")) reader.mishaps.push(asked);
    });
    await page.goto(url.href);
    if (await page.locator("#explorer").count()) await reader.settle();
    return reader;
  }

  async settle() {
    assert.deepEqual(this.mishaps, []);
    await this.page.waitForSelector("#explorer[aria-busy=false]");
  }

  async close() {
    assert.deepEqual(this.mishaps, []);
    await this.page.close();
  }

  async mapBox() {
    await this.page.locator("#map").scrollIntoViewIfNeeded();
    const box = await this.page.locator("#map").boundingBox();
    assert.ok(box);
    return box;
  }

  /**
   * The coordinates that the map shows with the pointer at a pixel of the window.
   * @param {number[]} pixel
   */
  async coordinatesAt([x, y]) {
    await this.page.mouse.move(x, y);
    return (await this.page.innerText("#pointer")).split(", ").map(Number);
  }

  /**
   * Finds a place on the screen by the coordinates that the map shows.
   * @param {number[]} place
   */
  async find(place) {
    const { x, y, width, height } = await this.mapBox();
    const pixels = [0.2, 0.8].map((share) =>
      [x + share * width, y + share * height].map(Math.round),
    );
    const [from, to] = [await this.coordinatesAt(pixels[0]), await this.coordinatesAt(pixels[1])];
    return pixels[0].map(
      (at, k) => at + ((place[k] - from[k]) / (to[k] - from[k])) * (pixels[1][k] - at),
    );
  }

  /**
   * @param {number[]} place
   */
  async click(place) {
    const [x, y] = await this.find(place);
    await this.page.mouse.click(x, y);
    return this.values();
  }

  /** @returns {Promise<Record<string, string>>} What is listed for the clicked place. */
  async values() {
    await this.settle();
    const cells = await this.page.locator("#values td").allInnerTexts();
    return Object.fromEntries(cells.flatMap((name, k) => (k % 2 ? [] : [[name, cells[k + 1]]])));
  }

  /**
   * The red, green and blue that are drawn at a place.
   * @param {number[]} place
   */
  async colourAt(place) {
    const [[x, y], box] = [await this.find(place), await this.mapBox()];
    return this.page.evaluate(
      ([left, top]) => {
        const pen = document.querySelector("canvas")?.getContext("2d");
        return [...(pen?.getImageData(left, top, 1, 1).data ?? [])].slice(0, 3);
      },
      [x - box.x, y - box.y],
    );
  }

  /**
   * The points of a chart's lines, read off against its axes.
   * @param {string} id
   */
  traces(id) {
    return this.page.locator(`#${id} svg`).evaluate((svg) => {
      /** @type {(text: Element) => boolean} */
      const isTick = (text) => !Number.isNaN(Number(text.textContent));
      const axes = [":not(.end)", ".end"].map((kind, k) => {
        const ticks = [...svg.querySelectorAll(`text${kind}`)].filter(isTick);
        const [a, b] = [ticks[0], ticks[ticks.length - 1]].map((tick) => {
          const rule = tick.previousElementSibling?.getAttribute("d")?.match(/[\d.]+/g) ?? [];
          return [Number(rule[k]), Number(tick.textContent)];
        });
        return (/** @type {number} */ at) => a[1] + ((at - a[0]) / (b[0] - a[0])) * (b[1] - a[1]);
      });
      return [...svg.querySelectorAll(".trace")].map((path) =>
        [...(path.getAttribute("d") ?? "").matchAll(/[ML](\S+) (\S+?)h/g)].map((point) =>
          axes.map((axis, k) => axis(Number(point[k + 1]))),
        ),
      );
    });
  }
}

/**
 * @param {string | number} shown A number, perhaps with its unit.
 * @param {number} expected
 * @param {number} tolerance
 */
export function assertNear(shown, expected, tolerance = 0.0011) {
  const isNear = Math.abs(Number.parseFloat(`${shown}`) - expected) <= tolerance;
  assert.ok(isNear, `${shown} is not ${expected}`);
}
