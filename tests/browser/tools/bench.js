// Measures the page in headless Chromium: `npm run bench [-- PROGRAM.dfy...]`. Times are medians
// of several tries.

import { readFile, readdir } from "node:fs/promises";
import { get } from "node:http";
import { launch } from "../support/browser.js";
import { Playground } from "../support/playground.js";
import { LESSONS, manyMethods, read } from "../support/programs.js";
import { Server } from "../support/server.js";

const TRIES = 7;

/** @param {number[]} values */
function spread(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (/** @type {number} */ share) =>
    sorted[Math.floor((sorted.length - 1) * share)]?.toFixed(1);
  return `median ${at(0.5)} ms, 95th percentile ${at(0.95)} ms`;
}

/** The bytes of the shell, of every asset that it leads to, and of the first API answers. */
async function firstLoad(/** @type {Playground} */ { page }, /** @type {string} */ encoding) {
  const urls = await page.evaluate(() => performance.getEntries().map(({ name }) => name));
  const workers = page.workers().map((worker) => worker.url());
  let bytes = 0;
  for (const url of new Set([...urls, ...workers].filter((url) => url.startsWith("http")))) {
    await new Promise((resolve) => {
      get(url, { headers: { "accept-encoding": encoding } }, (response) => {
        response.on("data", (chunk) => (bytes += chunk.length)).on("end", resolve);
      });
    });
  }
  return `${(bytes / 1e6).toFixed(2)} MB`;
}

/**
 * @param {Playground} playground
 * @param {(salt: number) => string} program
 */
async function listing(playground, program) {
  const times = [];
  let mutants = 0;
  for (let salt = 0; salt < TRIES; salt += 1) {
    const call = await playground.write(program(salt));
    mutants = JSON.parse(call.text).file.mutants.length;
    times.push(call.ms);
  }
  return `${spread(times)} (${mutants} mutants)`;
}

/**
 * From pressing Run to the frame that shows a match of the selector.
 * @param {Playground} playground
 * @param {string} selector
 */
async function untilShown(playground, selector) {
  const ms = await playground.button("Run").evaluate(async (run, selector) => {
    const started = performance.now();
    /** @type {HTMLElement} */ (run).click();
    const isShown = () => document.querySelector(selector) && !document.querySelector(".stale");
    do await new Promise(requestAnimationFrame);
    while (!isShown() && performance.now() - started < 20_000);
    return performance.now() - started;
  }, selector);
  await playground.finished();
  return ms;
}

/** Each lesson's start is run once, in a page that was just opened. A Break lesson shows none. */
async function firstFinding(/** @type {import("playwright-core").Browser} */ browser) {
  const times = [];
  for (const id of await readdir(LESSONS)) {
    if (/^## Kind\s+Break/m.test(read(LESSONS, id, "lesson.md"))) continue;
    const student = await Playground.open(browser, `${server.url}#lesson=${id}`);
    times.push(`${id} ${(await untilShown(student, ".finding, .minor")).toFixed(0)} ms`);
    await student.page.context().close();
  }
  return times.join(", ");
}

/** From a paste to our resolver's hint, and from Run to Dafny's own word. */
async function typeError(/** @type {Playground} */ playground) {
  const [hinted, confirmed] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
  for (let salt = 0; salt < TRIES; salt += 1) {
    await playground.write(manyMethods(1, 100 + salt));
    await playground.page.locator(".diagnostic").waitFor({ state: "detached" });
    const pasted = performance.now();
    await playground.write(manyMethods(1, 100 + salt).replace("n + 1", "true"));
    await playground.page.locator(".diagnostic").waitFor();
    const started = performance.now();
    await playground.run();
    hinted.push(started - pasted);
    confirmed.push(performance.now() - started);
  }
  return `after typing ${spread(hinted)}; from Dafny ${spread(confirmed)}`;
}

/** From a key going down to the next frame, with pauses in which the listing is redrawn. */
async function typing(/** @type {Playground} */ playground) {
  await playground.write(manyMethods(50));
  const times = await playground.page.evaluateHandle(() => {
    /** @type {number[]} */
    const times = [];
    addEventListener("keydown", ({ timeStamp }) => {
      requestAnimationFrame(() => setTimeout(() => times.push(performance.now() - timeStamp)));
    });
    return times;
  });
  for (const word of "// the quick brown fox jumps over the lazy dog and types on".split(" ")) {
    await playground.page.keyboard.type(`${word} `, { delay: 80 });
    await playground.page.waitForTimeout(400);
  }
  return spread(await times.jsonValue());
}

async function scrolling(/** @type {Playground} */ playground) {
  const { file } = JSON.parse((await playground.write(manyMethods(50, 1))).text);
  await playground.unfold("All mutants");
  const frames = await playground.page.getByRole("listbox").evaluate(async (list) => {
    list.scrollIntoView();
    const times = [];
    for (let last = await new Promise(requestAnimationFrame); times.length < 200;) {
      list.scrollTop += 300;
      const now = await new Promise(requestAnimationFrame);
      times.push(now - last);
      last = now;
    }
    return times;
  });
  return `${spread(frames)} (${file.mutants.length} mutants)`;
}

const server = new Server();
const [browser] = await Promise.all([launch(), server.start()]);
try {
  const playground = await Playground.open(browser, `${server.url}#own`);
  console.log("First load, brotli:", await firstLoad(playground, "br"));
  console.log("First load, gzip:", await firstLoad(playground, "gzip"));
  for (const path of process.argv.slice(2)) {
    const source = await readFile(path, "utf8");
    console.log(`Listing ${path}:`, await listing(playground, (salt) => `${source}\n// ${salt}`));
  }
  console.log("Listing 200 lines:", await listing(playground, (salt) => manyMethods(10, salt)));
  console.log("Key to frame, 1,000 lines:", await typing(playground));
  console.log("Frame while scrolling:", await scrolling(playground));
  console.log("A type error:", await typeError(playground));
  console.log("Run to a lesson's first finding:", await firstFinding(browser));
} finally {
  await Promise.all([browser.close(), server.dispose()]);
}
