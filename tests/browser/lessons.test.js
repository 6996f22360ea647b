import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { LESSONS, WEAK, read } from "./support/programs.js";
import { suite } from "./support/suite.js";

const { open } = suite();

/** The finding that a lesson is about, where that is not a plain weak spec. */
const FINDINGS = new Map([
  ["02-no-spec", "unspecified"],
  ["07-vacuous", "vacuous"],
  ["08-masked", "masked"],
]);

test("a first visit leads from a weak spec to a solved lesson and a link to hand in", async (t) => {
  const student = await open(t, "");
  const { page } = student;
  assert.match(await student.run(), /Your code verifies, but so do \d+ of its \d+ mutants/);
  await student.sees("Weak spec");
  await student.sees("Also accepted");
  await student.sees("Not solved yet");

  await student.editor.getByText("r >= 0").click();
  await page.keyboard.press("End");
  await page.keyboard.type("\nensures r == x || r == -x");
  assert.equal(await student.text(), read(LESSONS, "01-bounds-only/solution.dfy"));
  await student.sees("Stale:");
  await page.keyboard.press("Control+Enter");
  await student.sees("✓ Solved");
  await student.sees("✓ Complete");
  await student.sees(/Your edit killed \d+ survivors/);
  const scores = (await page.locator(".score").allInnerTexts()).map((score) => parseInt(score));
  assert.ok(Number(scores[0]) < Number(scores[1]), `${scores}`);
  assert.equal(await page.locator(".stale, .finding").count(), 0);

  await student.unfold("Which clause does the work");
  const row = page.locator(".clause-map tr", { hasText: "r == x || r == -x" });
  const kills = Number(await row.locator(".number").innerText());
  assert.ok(kills > 0);
  assert.equal(await page.locator(".kill-count").last().innerText(), `killed ${kills}`);

  await student.button("Get a link to hand in").click();
  const teacher = await open(t, await student.link("Result link"));
  await teacher.sees(/It solves the lesson “Verified, and still wrong\?”/);
  await student.button("Close").click();
  await student.button(/^Next:/).click();
  await student.sees("No spec at all", ".task");
});

test("a suggestion is inserted with one click, and undone with one key", async (t) => {
  const student = await open(t, "#lesson=03-one-way");
  // Text before the clause whose bytes and UTF-16 units differ.
  const start = `// Größe 😀\n${read(LESSONS, "03-one-way/start.dfy")}`;
  await student.write(start);
  await student.run();
  const suggestion = student.page.locator(".suggestions li").first();
  const clause = await suggestion.locator("code").innerText();
  await suggestion.getByRole("button").click();
  await student.sees("Inserted");
  assert.equal(await student.text(), start.replace("\n{", `\n  ${clause}\n{`));
  await student.page.keyboard.press("Control+z");
  assert.equal(await student.text(), start);
  await suggestion.getByRole("button", { name: /^Insert / }).click();
  await student.run();
  await student.sees("✓ Solved");
});

test("narrowing the precondition does not solve a lesson", async (t) => {
  const student = await open(t, "#lesson=01-bounds-only");
  const start = read(LESSONS, "01-bounds-only/start.dfy");
  await student.write(start.replace("ensures r >= 0", "requires x == 0 ensures r == 0"));
  await student.run();
  await student.sees("may turn away inputs", ".unsolved");
});

test("a program shared as an exercise is graded for whoever opens it", async (t) => {
  const teacher = await open(t, "#own");
  await teacher.write(WEAK);
  await teacher.run();
  await teacher.button("Share").click();
  await teacher.unfold("Share as an exercise");
  await teacher.page.getByLabel("Title").fill("Homework <b>1</b>");
  await teacher.page.getByLabel("Hints").fill("Two cases.");
  await teacher.button("Create the exercise").click();
  const link = await teacher.link("Exercise link");

  const student = await open(t, link);
  await student.sees("Homework <b>1</b>", ".task");
  await student.button("Show hint 1 of 1").click();
  await student.sees("Two cases.");
  await student.write(WEAK.replace("d >= 0", "d >= 0 && (d == a - b || d == b - a)"));
  await student.run();
  await student.button("Get a link to hand in").click();
  const marker = await open(t, await student.link("Result link"));
  await marker.sees("✓ Solved");
  assert.equal(await marker.page.locator(".shared a").getAttribute("href"), link);
});

for (const id of fs.readdirSync(LESSONS)) {
  test(`lesson ${id}: the start fails for its own reason, and the solution passes`, async (t) => {
    const student = await open(t, `#lesson=${id}`);
    await student.run();
    await student.sees("Not solved yet");
    const findings = student.page.locator(`.finding.${FINDINGS.get(id) ?? "weak"}`);
    assert.ok((await findings.count()) > 0, await student.page.locator(".results").innerText());

    const hint = student.button(/^Show hint/);
    while ((await hint.count()) > 0) await hint.click();
    await student.button("Show the solution").click();
    await student.sees("Stale:");
    await student.run();
    assert.match(await student.page.locator(".grade").innerText(), /✓ Solved/);
    assert.equal(await student.page.locator(".assessment").innerText(), "✓ Complete");
  });
}
