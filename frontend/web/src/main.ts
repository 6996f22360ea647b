import init, { start } from "generated/frontend.js";
import frontendUrl from "generated/frontend_bg.wasm";
import { warmUp } from "./engine/client";

warmUp();
try {
  await init({ module_or_path: new URL(frontendUrl, import.meta.url) });
  start();
} catch (error) {
  const notice = document.getElementById("loading");
  notice?.replaceChildren(`The playground could not start (${String(error)}). Please reload.`);
}
