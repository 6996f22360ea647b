// Runs, shares and the connection, all under a path prefix.

import assert from "node:assert/strict";
import { once } from "node:events";
import { createServer } from "node:http";
import { test } from "node:test";
import { WEAK, counting, manyMethods } from "./support/programs.js";
import { suite } from "./support/suite.js";

const { server, open } = suite(["--path-prefix", "/course/dafny"]);

/** @param {string} id */
async function runOnServer(id) {
  return (await fetch(`${server.url}api/runs/${id}`)).json();
}

test("verdicts stream in, and their link outlives the server", async (t) => {
  const author = await open(t, "#own");
  await author.editor.pressSequentially("method Twice(x: nat) returns (y: int)\nensures y >= x\n");
  await author.editor.pressSequentially("{\ny := x + x;\n}\n");
  const source = await author.text();
  assert.equal(
    source,
    "method Twice(x: nat) returns (y: int)\n  ensures y >= x\n{\n  y := x + x;\n}\n",
  );
  const streamed = author.page.waitForFunction(() => {
    return document.querySelector("progress")?.value && document.querySelector(".finding");
  });
  const headline = await author.run();
  await streamed;
  await author.button("Share").click();
  const [link, frame] = [await author.link("Result link"), await author.link("Embed code")];
  assert.ok(link.startsWith(`${server.url}r/`), link);

  await server.stop();
  await server.start();
  const reader = await open(t, link);
  assert.equal(await reader.headline.innerText(), headline);
  assert.equal(await reader.text(), source);
  await reader.sees(/Shared on \d{4}-\d\d-\d\d .*checked with Dafny \d/);
  await reader.sees("Also accepted");
  await reader.write(WEAK);
  await reader.sees("You are editing a copy");
  await reader.button("Back to the shared text").click();
  await reader.sees("Type to edit a copy");

  const course = createServer((_, response) => response.end(`<!doctype html>${frame}`));
  t.after(() => course.close().closeAllConnections());
  await once(course.listen(0, "127.0.0.1"), "listening");
  const { port } = /** @type {import("node:net").AddressInfo} */ (course.address());
  await reader.page.goto(`http://localhost:${port}/`);
  const embed = reader.page.frameLocator("iframe");
  await embed.getByText("Also accepted").first().waitFor();
  assert.equal(
    await embed.getByRole("link", { name: "Open in the playground" }).getAttribute("href"),
    link,
  );
});

test("the page says which verifier it has, and whether that is the fallback", async (t) => {
  const { verifier } = await (await fetch(`${server.url}api/info`)).json();
  const student = await open(t, "");
  await student.sees("Verifier: Dafny", "footer");
  const footer = await student.page.locator("footer").innerText();
  assert.equal(footer.includes("fallback"), verifier.fallback);
});

test("a link can hold the program itself", async (t) => {
  const author = await open(t, "#own");
  await author.write(`// naïve 😀\n${WEAK}`);
  await author.button("Share").click();
  const link = await author.link("Program link");
  assert.equal(await (await open(t, link)).text(), `// naïve 😀\n${WEAK}`);
  await (await open(t, link.slice(0, -9))).sees("may have been cut short");
  await (await open(t, "#lesson=nothing")).sees("no lesson called");
});

test("Cancel stops the run on the server, and gives no score", async (t) => {
  const student = await open(t, "#own");
  await student.write(manyMethods(20));
  const id = await student.start();
  const cancelled = student.page.waitForResponse(
    (response) => response.request().method() === "DELETE",
  );
  await student.button("Cancel").click();
  await cancelled;
  assert.equal(await student.headline.innerText(), "Cancelled.");
  assert.equal((await runOnServer(id)).state, "cancelled");
  assert.equal(await student.page.locator(".score-card").count(), 0);
});

test("with no server the page lists and kills, and finishes the run when it is back", async (t) => {
  const student = await open(t, "#own");
  await server.stop();
  await student.write(WEAK);
  await student.sees(/\d+ mutants ready/);
  await student.button("Run").click();
  await student.sees("nothing has been verified");
  await student.sees("Also accepted");
  await student.unfold("What became of");
  await student.sees(/\d+ killed: provisional/);
  assert.doesNotMatch(await student.page.locator(".legend").innerText(), /alive|✓/);

  await server.start();
  assert.match(await student.finished(), /1 gap left/);
  assert.equal(await student.page.getByText(/provisional|cannot be reached/).count(), 0);
});

test("a stream that breaks is resumed, and loses no verdict", async (t) => {
  const student = await open(t, "#own");
  /** @type {string[]} */
  const streams = [];
  await student.page.route("**/events*", async (route) => {
    if (streams.push(route.request().url()) > 1) return route.continue();
    const events = (await (await route.fetch({ timeout: 0 })).text()).split("\n\n");
    const body = events.slice(0, 8).join("\n\n") + "\n\n";
    await route.fulfill({ contentType: "text/event-stream", body });
  });
  await student.write(WEAK.replace("Distance", "Gap"));
  const id = await student.start();
  await student.finished();
  assert.match(streams[1] ?? "", /\?after=\d+$/);
  const { killed, alive } = (await runOnServer(id)).files[0].summary;
  await student.unfold("Mutation score");
  await student.sees(`${killed} killed, ${alive} alive`);
});

test("a member that does not verify gets Dafny's message in place, and no kills", async (t) => {
  const student = await open(t, "#own");
  await student.write(
    `${WEAK}method Wrong(x: int) returns (y: int)\n  ensures x > 5000 ==> y < x\n{ y := x + 1; }\n`,
  );
  assert.match(await student.run(), /does not verify/);
  const [wrong = "", weak = ""] = await student.page.locator(".member").allInnerTexts();
  assert.match(wrong, /Wrong[^]*Does not verify on line 11[^]*x = 5001/);
  assert.doesNotMatch(wrong, /What became of/);
  const results = await student.page.locator(".results").innerText();
  assert.equal(results.match(/postcondition (might not|could not)/gi)?.length, 1, results);
  assert.match(weak, /Distance[^]*Weak spec/);
  await student.page.locator(".cm-lintRange-error, .cm-lintPoint-error").first().waitFor();
});

test("a false invariant gets a table of turns, and a missing one is ready to apply", async (t) => {
  const student = await open(t, "#own");
  await student.write(counting("invariant i <= n && total == i * i"));
  await student.run();
  await student.sees("after turn 1", ".turns");
  await student.write(counting(""));
  assert.match(await student.run(), /does not verify/);
  await student.sees("invariant", ".repair .added");
  await student.button(/^Apply /).click();
  assert.equal(await student.run(), "Done. No gap found.");
});

test("a refusal by the server is shown with its cause", async (t) => {
  const student = await open(t, "#own");
  await student.write(`include "other.dfy"\n${WEAK}`);
  assert.equal(await student.run(), "The run could not finish.");
  await student.sees("include", "[role=alert]");
});

test("a type error is called that", async (t) => {
  const student = await open(t, "#own");
  await student.write(WEAK.replace("b - a", "true"));
  assert.equal(await student.run(), "Done. Your program has a type error.");
  await student.sees("Type error on line 5");
  assert.doesNotMatch(await student.page.locator(".results").innerText(), /does not verify/i);
});

test("the worst member leads, a test comes last, and no score stands in sight", async (t) => {
  const student = await open(t, "#own");
  const main = "method Main() { var d := Distance(1, 2); assert d >= 0; }\n";
  const lemma = "lemma Never(x: int) requires x < x ensures x == 1 { }\n";
  await student.write(main + WEAK + lemma);
  assert.match(await student.run(), /gaps? left in the spec, and 1 other finding/);
  const overview = student.page.getByRole("navigation", { name: "Members" });
  const rows = await overview.getByRole("listitem").allInnerTexts();
  assert.deepEqual(
    rows.map((row) => row.split(" ")[0]),
    ["Never", "Distance", "Main"],
  );
  await overview.getByRole("button", { name: "Distance" }).click();
  await student.page.locator(".member:focus", { hasText: "Distance" }).waitFor();
  assert.doesNotMatch(await student.page.locator(".results").innerText(), /\d%/);
});

test("an exercise goes by its title, and stays in the menu", async (t) => {
  const teacher = await open(t, "#own");
  await teacher.write(WEAK);
  await teacher.run();
  await teacher.button("Share").click();
  await teacher.unfold("Share as an exercise");
  await teacher.page.getByLabel("Title").fill("How far?");
  await teacher.button("Create the exercise").click();

  const student = await open(t, await teacher.link("Exercise link"));
  await student.run();
  await student.button("Share").click();
  await (await open(t, await student.link("Result link"))).sees("exercise “How far?”", ".shared");
  await student.button("Close").click();
  const picker = student.page.getByLabel("Lesson or program");
  await picker.selectOption("My own program");
  await student.page.reload();
  await picker.selectOption("Exercise: How far?");
  await student.sees("How far?", ".task");
});
