// What the Rust side of the page imports. Its declarations are in frontend/src/browser/host.rs.

export { Editor } from "./editor/editor";
export { decode, list, preview, stopPreview, tryAnswer } from "./engine/client";

export function download(name: string, text: string): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "text/plain;charset=utf-8" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Copies a field's text. It stays selected, for browsers that refuse. */
export async function copyField(field: HTMLInputElement): Promise<void> {
  field.select();
  // A classroom server on plain HTTP has no `navigator.clipboard`.
  if (window.isSecureContext) await navigator.clipboard.writeText(field.value);
  else if (!document.execCommand("copy")) throw new Error("The browser refused to copy.");
}
