// One server and one browser for the tests of a file.

import assert from "node:assert/strict";
import { after, before } from "node:test";
import { launch } from "./browser.js";
import { Playground } from "./playground.js";
import { Server } from "./server.js";

/** @param {string[]} args Options for `serve`. */
export function suite(args = []) {
  const server = new Server(args);
  /** @type {import("playwright-core").Browser} */
  let browser;
  before(async () => {
    [browser] = await Promise.all([launch(), server.start()]);
  });
  after(() => Promise.all([browser?.close(), server.dispose()]));

  /**
   * Opens a page for one test, which fails if the page throws or breaks its security policy.
   * @param {import("node:test").TestContext} test
   * @param {string} address Relative to the server.
   * @param {import("playwright-core").BrowserContextOptions} [options]
   */
  async function open(test, address, options) {
    const playground = await Playground.open(browser, new URL(address, server.url).href, options);
    test.after(async () => {
      await playground.page.context().close();
      assert.deepEqual(playground.errors, []);
    });
    return playground;
  }
  return { server, open };
}
