// What the build generates, declared here so that the sources can be checked without a build.

/** The file name of the bundled worker. */
declare const WORKER_FILE: string;

declare module "*.wasm" {
  /** Relative to the script that imports it. */
  const url: string;
  export default url;
}

declare module "generated/frontend.js" {
  export default function init(options: { module_or_path: URL }): Promise<unknown>;
  export function start(): void;
}

declare module "generated/engine.js" {
  export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
  export function list(source: string): string;
  export function decode(bytes: Uint8Array): string;
  export function preview(source: string, report: (event: string) => void): void;
  export function tryAnswer(source: string, question: string): string;
}
