// Usage: node tools/screenshot.js FILE. Shows the first lesson after a real run.

import { launch } from "../support/browser.js";
import { Playground } from "../support/playground.js";
import { Server } from "../support/server.js";

const server = new Server();
const [browser] = await Promise.all([launch(), server.start()]);
try {
  const options = { viewport: { width: 1280, height: 760 }, deviceScaleFactor: 1.5 };
  const playground = await Playground.open(browser, server.url, options);
  await playground.run();
  await playground.sees("Not solved yet");
  await playground.page.screenshot({ path: process.argv[2] ?? "screenshot.png" });
} finally {
  await Promise.all([browser.close(), server.dispose()]);
}
