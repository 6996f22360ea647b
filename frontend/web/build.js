// Usage: node build.js SOURCES STATIC OUT debug|release
//
// The build script of backend-assets runs this in a work folder that holds node_modules and the
// generated wasm bindings. It writes the shell and every compressed asset to OUT, and prints the
// list of assets as JSON.

import { build } from "esbuild";
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import zlib from "node:zlib";

const [sources = "", statics = "", out = "", mode = ""] = process.argv.slice(2);
const RELEASE = mode === "release";
const CACHE = path.join("compressed", mode);

/** @type {Record<string, string>} */
const CONTENT_TYPES = {
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** @type {Record<string, (bytes: Uint8Array) => Uint8Array>} */
const ENCODERS = {
  gzip: (bytes) => zlib.gzipSync(bytes, { level: RELEASE ? 9 : 1 }),
  brotli: (bytes) =>
    zlib.brotliCompressSync(bytes, {
      params: {
        [zlib.constants.BROTLI_PARAM_QUALITY]: RELEASE ? brotliQuality(bytes.length) : 1,
        // The engine is mostly parse tables, which need the wide window.
        [zlib.constants.BROTLI_PARAM_LGWIN]: 24,
      },
    }),
};

/**
 * On the engine's 14 MB, the top quality would take several times as long.
 * @param {number} size
 */
function brotliQuality(size) {
  return size > 4_000_000 ? 10 : 11;
}

/** @type {import("esbuild").OutputFile[]} */
const files = [];

/**
 * Bundles one entry point, and gives the file name of the result.
 * @param {string} entry
 * @param {Record<string, string>} define
 */
async function bundle(entry, define = {}) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    write: false,
    outdir: "assets",
    entryNames: "[name]-[hash]",
    loader: { ".wasm": "file", ".svg": "copy" },
    nodePaths: [path.resolve("node_modules")],
    alias: { generated: path.resolve("generated"), host: path.join(sources, "host.ts") },
    define,
    // wasm-bindgen names the host module once for each function that it imports.
    logOverride: { "duplicate-object-key": "silent" },
  });
  files.push(...outputFiles);
  const names = outputFiles.map((file) => path.basename(file.path));
  return names.find((name) => !name.endsWith(".wasm")) ?? "";
}

/**
 * Compresses a file unless the cache has it, and describes it for the server.
 * @param {import("esbuild").OutputFile} file
 */
function publish(file) {
  const name = path.basename(file.path);
  const hash = createHash("sha256").update(file.contents).digest("hex").slice(0, 20);
  /** @type {Record<string, string | undefined>} */
  const asset = {
    path: `assets/${name}`,
    contentType: CONTENT_TYPES[path.extname(name)],
    etag: `"${hash}"`,
  };
  for (const [encoding, encode] of Object.entries(ENCODERS)) {
    const cached = path.join(CACHE, `${hash}.${encoding}`);
    if (!fs.existsSync(cached)) {
      fs.writeFileSync(`${cached}.part`, encode(file.contents));
      fs.renameSync(`${cached}.part`, cached);
    }
    const copy = path.join(out, "assets", `${name}.${encoding}`);
    fs.copyFileSync(cached, copy);
    asset[encoding] = copy;
  }
  return { hash, asset };
}

const worker = await bundle(path.join(sources, "worker.ts"));
const links = {
  script: await bundle(path.join(sources, "main.ts"), { WORKER_FILE: JSON.stringify(worker) }),
  style: await bundle(path.join(statics, "css/page.css")),
  icon: await bundle(path.join(statics, "icon.svg")),
};

fs.mkdirSync(CACHE, { recursive: true });
fs.rmSync(path.join(out, "assets"), { recursive: true, force: true });
fs.mkdirSync(path.join(out, "assets"), { recursive: true });
const published = files.map(publish);
for (const name of fs.readdirSync(CACHE)) {
  if (!published.some(({ hash }) => name.startsWith(hash))) fs.rmSync(path.join(CACHE, name));
}

let shell = fs.readFileSync(path.join(statics, "index.html"), "utf8");
for (const [name, file] of Object.entries(links)) {
  shell = shell.replaceAll(`{{${name}}}`, `{{base}}/assets/${file}`);
}
fs.writeFileSync(path.join(out, "shell.html"), shell);
process.stdout.write(JSON.stringify(published.map(({ asset }) => asset)));
