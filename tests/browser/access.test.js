// The page for everyone: by keyboard, by screen reader, on a phone, and with hostile text.

import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { audit } from "./support/audit.js";
import { FIXTURES } from "./support/programs.js";
import { suite } from "./support/suite.js";

const { server, open } = suite(["--lessons", path.join(FIXTURES, "lessons")]);

for (const [colorScheme, width] of /** @type {const} */ ([
  ["light", 1920],
  ["dark", 390],
])) {
  test(`axe finds nothing serious in the ${colorScheme} theme at ${width} px`, async (t) => {
    const student = await open(t, "#lesson=09-harmless", {
      colorScheme,
      viewport: { width, height: 1080 },
    });
    await audit(student);
    await student.run();
    await student.sees("Not solved yet");
    const folded = student.page.locator("details:not([open]) > summary");
    while ((await folded.count()) > 0) await folded.first().click();
    await student.page.getByRole("listbox").press("ArrowDown");
    await student.button("Ask the spec").click();
    await student.sees("Accepted.");
    await audit(student);
    for (const dialog of ["Share", "Help"]) {
      await student.button(dialog).click();
      await student.page.getByRole("dialog").waitFor();
      await audit(student);
      await student.page.keyboard.press("Escape");
    }
  });
}

test("Tab reaches the editor, Run and a finding's actions, and traps nobody", async (t) => {
  const student = await open(t, "#lesson=03-one-way");
  const { keyboard } = student.page;
  /** @param {import("playwright-core").Locator} target */
  const tabTo = async (target) => {
    for (let presses = 0; presses < 40; presses += 1) {
      await keyboard.press("Tab");
      if (await target.evaluate((element) => element.matches(":focus"))) return;
    }
    assert.fail(`Tab never reached ${target}`);
  };
  await tabTo(student.editor);
  await tabTo(student.button("Run"));
  await keyboard.press("Enter");
  await student.finished();
  await tabTo(student.page.locator(".finding .diff .line-link").first());
  await keyboard.press("Enter");
  assert.match(await student.page.locator(".cm-activeLine").innerText(), /teen := /);
  await keyboard.press("Alt+Enter");
  await student.page.locator(".finding.focused:focus").waitFor();
  await tabTo(student.button(/^Apply /).first());
  await keyboard.press("Enter");
  await student.sees("Stale:");
});

test("a gutter mark leads to its line's finding and mutants, which can be filtered", async (t) => {
  const student = await open(t, "#lesson=01-bounds-only");
  const { page } = student;
  await student.run();
  const mark = page.locator(".mutant-mark.bad").last();
  const [, total, survivors] =
    /(\d+) mutants, (\d+) alive/.exec((await mark.getAttribute("title")) ?? "") ?? [];
  assert.equal(await mark.innerText(), `▲${survivors}`);
  await mark.click();
  await page.locator(".finding.focused:focus").waitFor();
  await student.sees(`${total} mutants.`, ".mutant-list");
  await page.getByLabel("Verdict").selectOption("alive: weak");
  const rows = await page.getByRole("listbox").getByRole("option").allInnerTexts();
  assert.equal(rows.length, Number(survivors));
  assert.ok(
    rows.every((row) => /▲ alive: weak line 8/.test(row)),
    `${rows}`,
  );
});

test("markup in a teacher's lesson, a program and a witness stays text", async (t) => {
  const student = await open(t, "#lesson=markup");
  await student.button("Show hint 1 of 1").click();
  await student.run();
  await student.sees("<img src=x onerror=alert(1)> title", ".task");
  await student.sees("<script>alert(1)</script> goal", ".task");
  await student.sees('<a href="javascript:alert(1)">hint</a>', ".task");
  await student.sees("<img src=x onerror=alert(1)>", ".witness");
  await student.sees("</code><b>comment</b>", ".diff");
  assert.equal(await student.page.locator("main :is(img[src], b, i, a, script)").count(), 0);

  const policy = (await fetch(server.url)).headers.get("content-security-policy") ?? "";
  assert.match(policy, /default-src 'none'/);
  assert.doesNotMatch(policy, /'unsafe-|\*|data:/);
});
