// The real binary as a server, with a data folder and a cache of its own.

import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

export const ROOT = path.resolve(import.meta.dirname, "../../..");
export const BINARY =
  process.env.DAFNY_MUTANTS_BIN ?? path.join(ROOT, "target/release/dafny-mutants");

export class Server {
  /** With its path prefix and a closing slash. */
  url = "";
  folder = fs.mkdtempSync(path.join(os.tmpdir(), "dafny-mutants-browser-"));
  /** @type {import("node:child_process").ChildProcess | undefined} */
  #process;

  /** @param {string[]} args More options for `serve`. */
  constructor(args = []) {
    this.args = args;
  }

  /** Starts it, on the port that it had before if it had one. */
  async start() {
    const listen = this.url ? new URL(this.url).host : "127.0.0.1:0";
    const args = ["serve", "--listen", listen, "--data-dir", this.folder, ...this.args];
    const env = { ...process.env, DAFNY_MUTANTS_CACHE_DIR: path.join(this.folder, "cache") };
    const server = spawn(BINARY, args, { env, stdio: ["ignore", "pipe", "pipe"] });
    this.#process = server;
    this.url = await new Promise((resolve, reject) => {
      let output = "";
      for (const stream of [server.stdout, server.stderr]) {
        stream.on("data", (chunk) => {
          output += chunk;
          const url = /http:\/\/127\.0\.0\.1:\d+[\w/-]*\//.exec(output);
          if (url) resolve(url[0]);
        });
      }
      server.on("error", (error) => reject(new Error(`Build ${BINARY} first: ${error.message}`)));
      server.on("exit", () => reject(new Error(`The server stopped:\n${output}`)));
    });
  }

  /** @param {NodeJS.Signals} signal */
  async stop(signal = "SIGTERM") {
    const server = this.#process;
    this.#process = undefined;
    if (server?.kill(signal)) await once(server, "exit");
  }

  async dispose() {
    await this.stop();
    fs.rmSync(this.folder, { recursive: true, force: true });
  }
}
