// What works in the browser alone: the editor, files, and the engine in its workers.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { FIXTURES, LESSONS, WEAK, manyMethods, read } from "./support/programs.js";
import { BINARY } from "./support/server.js";
import { suite } from "./support/suite.js";

const { open } = suite();

/**
 * Fills in "Try your own wrong answer", and gives the spec's reply.
 * @param {import("./support/playground.js").Playground} student
 * @param {string[]} values
 */
async function ask(student, values) {
  const fields = student.page.locator(".try-answer input");
  for (const [index, value] of values.entries()) await fields.nth(index).fill(value);
  await student.button("Ask the spec").click();
  return student.page.locator(".answer").innerText();
}

test("the engine lists the same mutants as wasm and natively", async (t) => {
  const student = await open(t, "#own");
  const lessons = fs.readdirSync(LESSONS).map((id) => path.join(LESSONS, id, "start.dfy"));
  let compared = 0;
  for (const file of [path.join(FIXTURES, "variety.dfy"), ...lessons]) {
    const native = JSON.parse(execFileSync(BINARY, ["list", "--json", file], { encoding: "utf8" }));
    const { mutants } = JSON.parse((await student.write(read(file))).text).file;
    assert.deepEqual(mutants, native.files[0].mutants, file);
    compared += mutants.length;
  }
  assert.ok(compared > 500, `${compared}`);
});

test("a syntax error shows at its line, and the other members are still listed", async (t) => {
  const student = await open(t, "#own");
  await student.sees("The program is empty.");
  await student.write("lemma L() {}\n");
  await student.sees("Run checks the specs.");
  await student.write(`method Broken() {\n  /* 😀é */ var x := 1 +;\n}\n${WEAK}`);
  await student.sees(/Syntax error on line 2/);
  await student.sees(/All mutants \(\d+\)/);
  const marked = student.page.locator(".cm-line", {
    has: student.page.locator("[class*=cm-lint]"),
  });
  assert.match(await marked.first().innerText(), /var x/);
});

test("a type error shows as it is typed, and is called likely until Dafny agrees", async (t) => {
  const student = await open(t, "#own");
  await student.write(WEAK.replace("b - a", "c - a"));
  await student.sees("Your program seems to have a type error.");
  await student.sees(/Type error on line 5: It seems that c is not declared/);
});

test("each document keeps its draft over a reload", async (t) => {
  const student = await open(t, "#own");
  const picker = student.page.getByLabel("Lesson or program");
  await student.write(WEAK);
  await picker.selectOption("02-no-spec");
  await student.editor.pressSequentially("// mine ");
  await student.page.reload();
  await student.loaded();
  assert.equal(await student.text(), `// mine ${read(LESSONS, "02-no-spec/start.dfy")}`);
  await student.page.goBack();
  await student.sees("Distance", ".editor");
  assert.equal(await student.text(), WEAK);
});

test("a file opens or drops in any usual encoding, and downloads again", async (t) => {
  const student = await open(t, "");
  const { page } = student;
  const program = (/** @type {string} */ name) => `// café ${name}\n${WEAK}`;
  const files = {
    utf8: Buffer.from(`\ufeff${program("utf8").replaceAll("\n", "\r\n")}`),
    utf16: Buffer.from(`\ufeff${program("utf16")}`, "utf16le"),
    latin1: Buffer.from(program("latin1"), "latin1"),
  };
  const choose = (/** @type {string} */ name, /** @type {Buffer} */ buffer) =>
    page.locator("input[type=file]").setInputFiles({ name, mimeType: "text/plain", buffer });
  for (const [name, buffer] of Object.entries(files)) {
    await choose(`${name}.dfy`, buffer);
    await student.engineCall("list", program(name));
  }
  await choose("huge.dfy", Buffer.alloc(3 << 20, " "));
  await student.sees("huge.dfy is over 2 MB");
  assert.equal(await student.text(), program("latin1"));

  await student.editor.evaluate((editor, text) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], "dropped.dfy"));
    const options = { dataTransfer, bubbles: true, composed: true, cancelable: true };
    editor.dispatchEvent(new DragEvent("drop", options));
  }, program("dropped"));
  await student.engineCall("list", program("dropped"));
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    student.button("Download").click(),
  ]);
  assert.equal(download.suggestedFilename(), "dropped.dfy");
  assert.equal(read(await download.path()), program("dropped"));
});

test("the spec accepts or rejects the student's own answer", async (t) => {
  const student = await open(t, "#lesson=04-max-element");
  await student.unfold("Try your own wrong answer");
  assert.match(await ask(student, ["[1, 2]", "9"]), /^Accepted/);
  assert.match(await ask(student, ["[1, 2]", "1"]), /^Rejected by .*s\[k\] <= m on line 4/);
  assert.match(await ask(student, ["[]", "1"]), /^Not a legal input: .*\|s\| > 0/);
  assert.match(await ask(student, ["[1,", "1"]), /cannot be read/);

  await student.page.getByLabel("Lesson or program").selectOption("06-frame");
  await student.unfold("Try your own wrong answer");
  assert.match(await ask(student, ["[5, 6]", "1", "[9, 0]"]), /^Accepted/);
  assert.match(await ask(student, ["[5, 6]", "1", "[5, 6]"]), /^Rejected/);
});

test("a mutant that runs away ends as unknown, and the engine goes on", async (t) => {
  const student = await open(t, "#own");
  const source = `method Loop(n: nat) returns (r: int) ensures r >= 0 decreases *
{ r := 2; var i := 0; while i < n decreases * { r := r * r; i := i + 1; } }
method Deep(n: int) returns (r: int) ensures r >= 0 decreases *
{ if n <= 0 { return 0; } r := Deep(n - 1); }
method Grow(n: nat) returns (s: seq<int>) ensures |s| > 0 decreases *
{ s := [1]; var i := 0; while i < n decreases * { s := s + s; i := i + 1; } }
`;
  await student.page.route("**/api/runs", (route) => route.abort());
  await student.write(source);
  await student.button("Run").click();
  assert.equal(Reflect.get(await student.engineCall("preview", source), "kind"), "done");
  await student.unfold("All mutants");
  await student.page.getByLabel("Operator").selectOption("AOR");
  const runaways = student.page
    .getByRole("listbox")
    .getByRole("option", { name: /^(\+ becomes -|- becomes \+).*(Loop|Deep)/ });
  const verdicts = await runaways.locator(".badge").allInnerTexts();
  assert.deepEqual(verdicts, ["· not judged", "· not judged"]);
});

test("listing goes on after a worker is lost, and while another is busy", async (t) => {
  const student = await open(t, "#own");
  await student.page.route("**/api/runs", (route) => route.abort());
  for (const worker of student.page.workers()) {
    worker.evaluate("for (;;);").catch(() => {});
  }
  await student.button("Run").click();
  await student.editor.pressSequentially("// still typing");
  assert.ok(JSON.parse((await student.write(WEAK)).text).file.mutants.length > 0);
});

test("a list of thousands of mutants draws a few rows, and keys reach its end", async (t) => {
  const student = await open(t, "#own");
  const { mutants } = JSON.parse((await student.write(manyMethods(33))).text).file;
  assert.ok(mutants.length >= 5000, `${mutants.length}`);
  await student.unfold("All mutants");
  const list = student.page.getByRole("listbox");
  await list.press("End");
  await list.locator(`[aria-selected=true][aria-posinset="${mutants.length}"]`).waitFor();
  assert.ok((await list.getByRole("option").count()) < 50);
  assert.ok(await list.evaluate((element) => element.matches(":focus")));
  await student.sees(`line ${mutants.at(-1).line}`, ".mutant-detail");
});

test("text from a slide is named, and mended in one click that one key undoes", async (t) => {
  const student = await open(t, "#own");
  const slide = "function method Low(s: seq<int>): bool\n{\u00a0∀i • 0 ≤ i < |s| ⇒ s[i] < 9 } // ≤";
  await student.write(slide);
  await student.sees(/a non-breaking space .*∀ \(write forall\)/);
  await student.button(/^Replace the pasted characters/).click();
  const plain = "function Low(s: seq<int>): bool\n{ forall i :: 0 <= i < |s| ==> s[i] < 9 } // ≤";
  await student.engineCall("list", plain);
  await student.sees(/^\d+ mutants ready/);
  await student.editor.press("ControlOrMeta+z");
  assert.equal(await student.text(), slide);

  await student.write("predicate method Yes() { true }");
  await student.sees("predicate method is Dafny 3");
  await student.button("Write the functions as Dafny 4 does").click();
  await student.engineCall("list", "predicate Yes() { true }");
});

test("Tab completes a keyword or a name, and Enter still starts a line", async (t) => {
  const student = await open(t, "#own");
  await student.write("// amazing\nmethod M(amount: int)\n");
  const offered = student.page.locator(".cm-tooltip-autocomplete");
  for (const [typed, key, options] of /** @type {const} */ ([
    ["requ", "Tab", ["requires"]],
    [" am", "Tab", ["amount"]],
    [" in se", "Enter", ["seq", "set"]],
  ])) {
    await student.editor.pressSequentially(typed);
    await offered.getByText(options[0]).waitFor();
    assert.deepEqual(await offered.getByRole("option").allInnerTexts(), options);
    await student.editor.press(key);
  }
  assert.match(await student.text(), /requires amount in se\n/);
});

test("a long program has an overview that leads to each member", async (t) => {
  const student = await open(t, "#own");
  await student.write(`${manyMethods(4)}lemma Last() ensures true { }`);
  await student.sees("Last", ".overview");
  await student.button("Count3").click();
  assert.match(await student.page.locator(".cm-activeLine").innerText(), /method Count3/);
});

test("with no server a gap is found, and a comment accepts it as intended", async (t) => {
  const student = await open(t, "#own");
  await student.page.route("**/api/runs", (route) => route.abort());
  await student.write(WEAK);
  await student.button("Run").click();
  await student.sees("Also accepted", ".finding.weak");
  await student.sees("The spec rejects", ".examples");
  await student.button("Accept it with a comment").click();
  await student.sees("A comment now accepts this freedom.");
  const accepted = await student.text();
  assert.match(accepted, /^\/\/ dafny-mutants: allow/);
  await student.button("Run").click();
  await student.engineCall("preview", accepted);
  await student.sees("The spec rejects", ".examples");
  assert.equal(await student.page.locator(".finding").count(), 0);
});

test("drafts and progress that the first release stored still open", async (t) => {
  const student = await open(t, "#own");
  /** @type {Record<string, string>} */
  const stored = JSON.parse(read(FIXTURES, "first-release-storage.json"));
  await student.page.evaluate((entries) => {
    for (const [key, value] of entries) localStorage.setItem(key, value);
  }, Object.entries(stored));
  await student.page.goto(new URL("/", student.page.url()).href);
  await student.sees("// my attempt", ".editor");
  const picker = student.page.getByLabel("Lesson or program");
  assert.match(await picker.innerText(), /Lesson 1: .* ✓/);
  await picker.selectOption("My own program");
  await student.sees("Größe", ".editor");
  assert.equal(await student.text(), stored["dafny-mutants:v1::draft:own"]);
  assert.equal(await student.page.locator("html").getAttribute("data-theme"), "dark");
  await student.page.goto(new URL("/#code=eJyrAAAAeQB5", student.page.url()).href);
  await student.sees("x // my copy", ".editor");
});
