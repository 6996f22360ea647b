import axe from "axe-core";
import assert from "node:assert/strict";

/**
 * Asserts that axe finds nothing serious, and that nothing sticks out.
 * @param {import("./playground.js").Playground} visitor
 */
export async function audit({ page }) {
  await page.evaluate(axe.source);
  /** @type {axe.AxeResults} */
  const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  const places = serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  assert.deepEqual(places, []);
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}
