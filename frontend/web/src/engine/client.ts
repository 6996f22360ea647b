// The engine as the page calls it. Each kind of work has a worker of its own, so that a long run
// of mutants never holds up the listing.

import engineUrl from "generated/engine_bg.wasm";
import { Lane } from "./lane";

type Answer = Promise<string | undefined>;

let compiled: Promise<WebAssembly.Module> | undefined;

/** Downloaded and compiled once for all workers. A failed download is tried again. */
function engine(): Promise<WebAssembly.Module> {
  compiled ??= WebAssembly.compileStreaming(fetch(new URL(engineUrl, import.meta.url))).catch(
    (error: unknown) => {
      compiled = undefined;
      throw error;
    },
  );
  return compiled;
}

const listing = new Lane(engine, 1000);
const execution = new Lane(engine, 0);
const questions = new Lane(engine, 1000);

export function warmUp(): void {
  void listing.advance();
  void execution.advance();
}

export function list(source: string): Answer {
  return listing.call({ call: "list", source });
}

export function preview(source: string, report: (event: string) => void): Answer {
  return execution.call({ call: "preview", source }, report);
}

export function stopPreview(): void {
  execution.stop();
}

export function tryAnswer(source: string, question: string): Answer {
  return questions.call({ call: "tryAnswer", source, question });
}

export async function decode(file: Blob): Answer {
  return questions.call({ call: "decode", bytes: new Uint8Array(await file.arrayBuffer()) });
}
