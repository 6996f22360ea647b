// The messages between the page and an engine worker. Results travel as JSON text, which is the
// cheapest form for the page's thread to receive and hand to Rust.

export type Request =
  | { call: "list"; source: string }
  | { call: "decode"; bytes: Uint8Array }
  | { call: "preview"; source: string }
  | { call: "tryAnswer"; source: string; question: string };

/** A worker gets the compiled engine first, and then one request at a time. */
export type ToWorker = WebAssembly.Module | Request;

export type Reply =
  | { kind: "progress"; text: string }
  | { kind: "done"; text: string }
  /** The engine declined, and can go on. */
  | { kind: "refused"; text: string }
  /** The engine's memory can no longer be trusted. */
  | { kind: "crashed"; text: string };
