import init, * as engine from "generated/engine.js";
import type { Reply, Request, ToWorker } from "./engine/protocol";

let ready: Promise<unknown> = Promise.resolve();

function reply(kind: Reply["kind"], text: string): void {
  postMessage({ kind, text } satisfies Reply);
}

function answer(request: Request): string {
  switch (request.call) {
    case "list":
      return engine.list(request.source);
    case "decode":
      return engine.decode(request.bytes);
    case "tryAnswer":
      return engine.tryAnswer(request.source, request.question);
    case "preview":
      engine.preview(request.source, (event) => reply("progress", event));
      return "";
  }
}

async function serve(request: Request): Promise<void> {
  try {
    await ready;
    reply("done", answer(request));
  } catch (error) {
    // The engine throws plain strings. Anything else is a trap or a stack overflow.
    reply(typeof error === "string" ? "refused" : "crashed", String(error));
  }
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if (data instanceof WebAssembly.Module) ready = init({ module_or_path: data });
  else void serve(data);
});
