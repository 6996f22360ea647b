import assert from "node:assert/strict";
import { test } from "node:test";
import { LESSONS, WEAK, read } from "./support/programs.js";
import { suite } from "./support/suite.js";

const { open } = suite();

/** A lesson for each kind of finding. The grader's own tests go through all of them. */
const FINDINGS = new Map([
  ["02-no-spec", "unspecified"],
  ["06-frame", "weak"],
  ["07-vacuous", "vacuous"],
  ["08-masked", "masked"],
  ["11-false-assumption", "false_assumption"],
  ["12-dead-clause", "dead_clause"],
  ["13-empty-clause", "empty_clause"],
  ["14-precedence", "precedence"],
  ["15-needless-requires", "needless_requires"],
  ["17-state-machine", "weak"],
]);

test("a first visit leads from a weak spec to a solved lesson and a link to hand in", async (t) => {
  const student = await open(t, "");
  const { page } = student;
  assert.match(await student.run(), /1 gap left in the spec/);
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
  await student.sees("Allows exactly one result for each input");
  await student.sees("The spec rejects", ".examples");
  await student.sees(/Your edit killed \d+ survivors/);
  await student.finished();
  await student.unfold("Mutation score");
  await page.locator(".score.before").waitFor();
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

test("a repair is previewed, applied with its invariants, and undone with one key", async (t) => {
  const student = await open(t, "#lesson=04-max-element");
  // Text before the edits whose bytes and UTF-16 units differ.
  const start = `// Größe 😀\n${read(LESSONS, "04-max-element/start.dfy")}`;
  await student.write(start);
  await student.run();
  await student.sees("Repair, proved by Dafny", ".repair");
  await student.sees("The spec rejects", ".repair");
  const added = await student.page.locator(".repair .added code").allInnerTexts();
  assert.match(added.join("\n"), /ensures[^]*invariant/);
  await student.button(/^Apply /).click();
  await student.sees("Applied");
  const isNew = (/** @type {string} */ line) => !start.split("\n").includes(line);
  const trimmed = (/** @type {string[]} */ lines) => lines.map((line) => line.trim());
  assert.deepEqual(trimmed((await student.text()).split("\n").filter(isNew)), trimmed(added));
  await student.page.keyboard.press("Control+z");
  assert.equal(await student.text(), start);
  await student.button(/^Apply /).click();
  assert.equal(await student.run(), "Done. Solved.");
});

test("a Break exercise hides the gap, and passes with the input that shows it", async (t) => {
  const student = await open(t, "#lesson=18-break-a-bound");
  assert.equal(await student.run(), "Done. Not solved yet.");
  await student.sees("still the right code", ".unsolved");
  assert.equal(await student.page.locator(".finding, .repair, .mutant-mark").count(), 0);

  const start = read(LESSONS, "18-break-a-bound/start.dfy");
  await student.write(start.replace("m := a;", "m := b;"));
  assert.match(await student.run(), /does not verify/);
  await student.write(start.replace("m := a;", "m := a + 1;"));
  assert.equal(await student.run(), "Done. Solved.");
  await student.sees(/For a = .* where the right code gives/, ".solved");
});

test("narrowing the precondition does not solve a lesson", async (t) => {
  const student = await open(t, "#lesson=01-bounds-only");
  const start = read(LESSONS, "01-bounds-only/start.dfy");
  await student.write(start.replace("ensures r >= 0", "requires x == 0 ensures r == 0"));
  await student.run();
  await student.sees(/precondition of Abs turns away x = /, ".unsolved");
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

for (const [id, kind] of FINDINGS) {
  test(`lesson ${id}: the start fails for its own reason, and the solution passes`, async (t) => {
    const student = await open(t, `#lesson=${id}`);
    await student.run();
    await student.sees("Not solved yet");
    for (const fold of await student.page.locator(".minor summary").all()) await fold.click();
    const findings = student.page.locator(`.finding.${kind}`);
    await findings.first().waitFor();

    const hint = student.button(/^Show hint/);
    while ((await hint.count()) > 0) await hint.click();
    await student.button("Show the solution").click();
    await student.sees("Stale:");
    await student.run();
    assert.match(await student.page.locator(".grade").innerText(), /✓ Solved/);
    assert.equal(await findings.count(), 0);
  });
}
