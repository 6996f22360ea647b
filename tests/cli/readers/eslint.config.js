import js from "@eslint/js";
import { defineConfig } from "eslint/config";

// TypeScript reports undefined names, and knows Node's globals.
export default defineConfig(js.configs.recommended, { rules: { "no-undef": "off" } });
