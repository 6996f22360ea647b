// A whole class: a teacher and three students, each in a browser of their own.
// With SCREENSHOTS set to a folder, it saves a picture of each screen there.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { audit } from "./support/audit.js";
import { suite } from "./support/suite.js";

const { open } = suite();

/** @typedef {import("./support/playground.js").Playground} Playground */

const CLASS = "Logic <i>101</i>";
const EXERCISE = "Larger <u>of two</u>";
const BREAK = "Break the bound";
const LESSON = "No spec at all";
const START = `method Larger(a: int, b: int) returns (m: int)
  ensures m >= a
{
  if a < b { m := b; } else { m := a; }
}
`;
/** @param {string} clause */
const withClause = (clause) => START.replace("m >= a", `m >= a\n  ensures ${clause}`);
/** No student may ever be sent the word `Hush`. */
const REFERENCE = `${withClause("Hush(a, b, m)")}
ghost predicate Hush(a: int, b: int, m: int) { m >= b && (m == a || m == b) }
`;

/**
 * Audits a screen, on which no name or title may be markup.
 * @param {Playground} visitor
 * @param {string} name
 */
async function look(visitor, name) {
  const { page } = visitor;
  if (process.env.SCREENSHOTS) {
    const file = path.join(process.env.SCREENSHOTS, `${name}-${page.viewportSize()?.width}.png`);
    await page.screenshot({ path: file, fullPage: true });
  }
  assert.equal(await page.locator("main :is(b, i, u)").count(), 0);
  await audit(visitor);
}

/** @param {Playground} visitor @param {string} name */
const follow = ({ page }, name) => page.getByRole("link", { name }).first().click();

/** @param {Playground} visitor @param {string} button */
async function confirm(visitor, button) {
  visitor.page.once("dialog", (dialog) => dialog.accept());
  await visitor.button(button).click();
}

/** @param {Playground} teacher @param {Record<string, string>} fields By the start of their labels. */
async function fill({ page }, fields) {
  for (const [label, text] of Object.entries(fields)) {
    await page.getByRole("textbox", { name: new RegExp(`^${label}`) }).fill(text);
  }
}

/** @param {Playground} teacher */
async function setUpClass(teacher) {
  const { page } = teacher;
  await fill(teacher, { "Class title": CLASS });
  await look(teacher, "home");
  await teacher.button("Create the class").click();
  await teacher.sees("Nobody has joined yet");
  await look(teacher, "empty-class");

  await follow(teacher, "Add exercises");
  await page.getByLabel("Write my own").check();
  const Reference = withClause("m > b");
  await fill(teacher, { Title: EXERCISE, Start: START, Reference, Hints: "Try `a < b`." });
  await teacher.button("Check and save").click();
  await teacher.sees("The reference does not verify");
  await look(teacher, "own-exercise");
  await fill(teacher, { Reference: REFERENCE });
  await teacher.button("Check and save").click();

  await follow(teacher, "Add exercises");
  await page.getByLabel("Write my own").check();
  await page.getByRole("radio", { name: "Break this spec" }).check();
  await fill(teacher, { Title: BREAK, Start: START });
  await teacher.button("Check and save").click();

  await follow(teacher, "Add exercises");
  await page.getByLabel(LESSON).check();
  await look(teacher, "lessons");
  await teacher.button("Add the lessons").click();
  await teacher.sees(LESSON, ".exercises");
}

/** Opens an exercise from a student's list. @param {Playground} student @param {string} title */
async function begin(student, title) {
  await follow(student, title);
  await student.sees(title, ".task");
}

/** @param {Playground} student @param {string} source @param {string} grade */
async function handIn(student, source, grade) {
  await student.paste(source);
  await student.run();
  await student.sees(grade, ".grade");
}

/** @param {Playground} teacher @param {string} name @param {number} column */
function cell({ page }, name, column) {
  const header = page.getByRole("rowheader", { name, exact: true });
  return page.getByRole("row").filter({ has: header }).locator(".cell").nth(column);
}

for (const viewport of [
  { width: 1366, height: 768 },
  { width: 390, height: 844 },
]) {
  test(`a teacher and three students get through a class at ${viewport.width} px`, async (t) => {
    /** @param {string} address */
    const visit = (address) => open(t, address, { viewport });
    const teacher = await visit("#classes");
    await setUpClass(teacher);
    const joinLink = await teacher.link("Join link");
    const secretLink = await teacher.link("Secret link");
    const code = await teacher.page.locator(".join-code").innerText();
    assert.doesNotMatch(teacher.page.url(), /[0-9a-f]{32}/);

    /** All that students' browsers were sent about the class. @type {Promise<string>[]} */
    const received = [];
    /** @param {Playground} student @param {Record<string, string>} fields */
    const join = async (student, fields) => {
      student.page.on("response", (response) => {
        if (response.url().includes("/api/student")) received.push(response.text().catch(String));
      });
      await fill(student, fields);
      await student.button("Join").click();
      await student.sees("You have solved 0 of 3 exercises");
      return student;
    };
    const formula = await visit("#classes");
    await fill(formula, { "Class code": "0000-0000", "Your name": "=1+1" });
    await formula.button("Join").click();
    await formula.sees("No class has that code");
    await join(formula, { "Class code": code.toLowerCase() });
    const markup = await join(await visit(joinLink), { "Your name": "<b>" });
    const namesake = await join(await visit(joinLink), { "Your name": "<b>" });
    const privateLink = await formula.link("Private link");

    const bound = withClause("m >= b");
    await begin(formula, EXERCISE);
    await formula.button("Show hint 1 of 1").click();
    await handIn(formula, `// By =1+1\n${bound}`, "Not solved yet");
    await formula.sees("Also accepted");
    assert.equal(await formula.page.locator(".repair").count(), 0);
    assert.equal(await formula.button("Show the solution").count(), 0);
    await look(formula, "exercise");

    await begin(markup, EXERCISE);
    await handIn(markup, bound, "Not solved yet");
    await handIn(markup, withClause("m == if a < b then b else a"), "This is handed in");
    await look(markup, "solved");
    const menu = markup.page.getByLabel("Lesson or program");
    await menu.selectOption({ label: "My own program" });
    await menu.selectOption({ label: `Exercise: ${EXERCISE}` });
    await markup.sees(EXERCISE, ".task");
    await follow(markup, "Classes");
    await follow(markup, CLASS);
    await markup.sees("You have solved 1 of 3 exercises");
    await look(markup, "student");

    await begin(namesake, BREAK);
    await handIn(namesake, START.replace("m := b", "m := b + 1"), "✓ Solved");

    await cell(teacher, "=1+1", 0).filter({ hasText: /^Trying/ }).waitFor();
    await cell(teacher, "<b>", 0).filter({ hasText: /^Solved.*2 attempts/ }).waitFor();
    await cell(teacher, "<b> (2)", 1).filter({ hasText: /^Solved/ }).waitFor();
    assert.match(await cell(teacher, "<b> (2)", 0).innerText(), /Not started/);
    await look(teacher, "grid");
    const names = await teacher.page.getByRole("rowheader").first().boundingBox();
    assert.ok(names && names.width > 60, "the names have a column of their own");

    const download = teacher.page.waitForEvent("download");
    await teacher.button("Download the grid as CSV").click();
    assert.match(fs.readFileSync(await (await download).path(), "utf8"), /^'=1\+1,.*,trying,/m);

    await follow(teacher, "Projector");
    await teacher.sees("2 students tried this, and 1 is still there");
    assert.doesNotMatch(await teacher.page.locator("main").innerText(), /=1\+1|<b>|Hush/);
    await look(teacher, "projector");
    await teacher.page.goBack();

    const phone = await visit(privateLink);
    await begin(phone, EXERCISE);
    assert.match(await phone.text(), /By =1\+1/);
    assert.doesNotMatch((await Promise.all(received)).join(), /Hush/);

    await follow(teacher, "Edit");
    await teacher.page.getByLabel("Deadline").fill("2020-01-31T09:30");
    await look(teacher, "edit");
    await teacher.button("Check and save").click();
    await teacher.sees("Closed since");
    await phone.start();
    await phone.sees("the deadline has passed");
    await look(phone, "late");

    await cell(teacher, "=1+1", 0).click();
    await teacher.sees("By =1+1", ".attempt");
    await look(teacher, "attempts");
    await confirm(teacher, "Erase this student");
    await teacher.sees("1 of 2 solved");
    await follow(phone, `← ${CLASS}`);
    await phone.sees("This private link opens nothing");

    await phone.page.goto(secretLink);
    await confirm(phone, "Erase the class");
    await teacher.sees("link opens no class");
    await look(teacher, "erased");
  });
}
