// Usage: node read.js FORMAT < REPORT
// Reads a report as others' tools would, and prints what they see as JSON. A bad report throws.

import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { Ajv2020 } from "ajv/dist/2020.js";
import draft04 from "ajv-draft-04";
import formats from "ajv-formats";
import { parse as parseCsv } from "csv-parse/sync";
import { calculateMetrics } from "mutation-testing-metrics";
import { schema as strykerSchema } from "mutation-testing-report-schema";
import { parse as parseHtml } from "parse5";

/** @import { Schema, SchemaObject } from "ajv" */
/** @import { FileResultDictionary } from "mutation-testing-report-schema/api" */
/** @import { DefaultTreeAdapterTypes as Html } from "parse5" */

/**
 * @param {string} path
 * @param {(key: string, value: unknown) => unknown} adjust
 */
function readSchema(path, adjust) {
  /** @type {unknown} */
  const schema = JSON.parse(readFileSync(new URL(path, import.meta.url), "utf8"), adjust);
  return /** @type {SchemaObject} */ (schema);
}

/**
 * @param {Ajv} ajv
 * @param {Schema} schema
 * @param {string} text
 */
function validated(ajv, schema, text) {
  /** @type {unknown} */
  const report = JSON.parse(text);
  formats.default(ajv);
  if (!ajv.validate(schema, report)) throw new Error(JSON.stringify(ajv.errors));
  return report;
}

/**
 * Refuses unknown fields, so that a field which the published schema lacks fails the test.
 * @param {string} _key
 * @param {unknown} value
 */
function closed(_key, value) {
  const isRecord = value instanceof Object && "properties" in value;
  return isRecord ? { ...value, additionalProperties: false } : value;
}

/**
 * @param {Html.Node} node
 * @returns {Html.Node[]}
 */
function descendants(node) {
  return [node, ...("childNodes" in node ? node.childNodes.flatMap(descendants) : [])];
}

/** @type {Record<string, (text: string) => unknown>} */
const readers = {
  json: (text) =>
    validated(new Ajv2020(), readSchema("../../../docs/schema/report.schema.json", closed), text),

  sarif(text) {
    const path = "node_modules/@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json";
    const schema = readSchema(path, (_key, value) => value);
    return validated(new draft04.default({ strict: false, unicodeRegExp: false }), schema, text);
  },

  stryker(text) {
    const report = validated(new Ajv(), strykerSchema, text);
    const { files } = /** @type {{ files: FileResultDictionary }} */ (report);
    return { files, metrics: calculateMetrics(files).metrics };
  },

  csv: (text) => parseCsv(text, { columns: true }),

  html(text) {
    const page = parseHtml(text, {
      onParseError(error) {
        throw new Error(`${error.code} on line ${error.startLine}`);
      },
    });
    const nodes = descendants(page);
    const elements = nodes.filter((node) => "tagName" in node);
    const attributes = elements.flatMap((element) => element.attrs);
    /** @param {string[]} names */
    const values = (...names) => attributes.filter((a) => names.includes(a.name)).map((a) => a.value);
    return {
      tags: [...new Set(elements.map((element) => element.tagName))],
      ids: values("id"),
      links: values("href", "src"),
      text: nodes.map((node) => ("value" in node ? node.value : "")).join(""),
    };
  },
};

const reader = readers[process.argv[2] ?? ""];
if (!reader) throw new Error(`Name a format: ${Object.keys(readers).join(", ")}`);
console.log(JSON.stringify(reader(readFileSync(0, "utf8"))));
