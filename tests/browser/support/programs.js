// Dafny programs for the tests and the benchmark.

import fs from "node:fs";
import path from "node:path";
import { ROOT } from "./server.js";

export const LESSONS = path.join(ROOT, "static/lessons");
export const FIXTURES = path.join(ROOT, "tests/browser/fixtures");

export const WEAK = `method Distance(a: int, b: int) returns (d: int)
  ensures d >= 0
{
  if a < b {
    d := b - a;
  } else {
    d := a - b;
  }
}
`;

/** A loop whose contract leaves nothing open. @param {string} invariants */
export function counting(invariants) {
  return `method Double(n: nat) returns (total: int)
  ensures total == 2 * n
{
  total := 0;
  var i := 0;
  while i < n
    ${invariants}
  {
    total := total + 2;
    i := i + 1;
  }
}
`;
}

/**
 * Methods of 20 lines each with a weak spec. They all differ, so that no verdict is reused.
 * @param {number} count
 */
export function manyMethods(count, salt = 0) {
  const method = (/** @type {number} */ index) => `// Counts the elements above a limit.
method Count${index}(s: seq<int>, limit: int) returns (n: int)
  requires limit >= 0
  ensures 0 <= n <= |s|
{
  n := 0;
  var i := 0;
  while i < |s|
    invariant 0 <= n <= i <= |s|
  {
    var above := s[i] - limit;
    if above > ${index + salt} && s[i] != 7 {
      n := n + 1;
    }
    i := i + 1;
  }
  return n;
}


`;
  return Array.from({ length: count }, (_, index) => method(index)).join("");
}

/** @param {...string} parts */
export function read(...parts) {
  return fs.readFileSync(path.join(...parts), "utf8");
}
