import { statSync } from "node:fs";
import { defineConfig } from "vite";

const sizeOf = (path: string) => statSync(new URL(path, import.meta.url)).size;

// Not every host knows that .mjs is JavaScript.
const output = {
  assetFileNames: ({ names }: { names: string[] }) =>
    names[0]?.endsWith(".mjs") ? "assets/[name]-[hash].js" : "assets/[name]-[hash][extname]",
};

export default defineConfig({
  // The page may be served from any folder.
  base: "./",
  define: {
    // A host that compresses its files does not tell these sizes, and the progress bar needs them.
    DOWNLOAD_SIZES: {
      interpreter: sizeOf("node_modules/pyodide/pyodide.asm.wasm"),
      python: sizeOf("build/archives/python.zip"),
      patlang: sizeOf("build/archives/patlang.zip"),
      numerics: sizeOf("build/archives/numerics.zip"),
      sympy: sizeOf("build/archives/sympy.zip"),
    },
  },
  build: {
    assetsInlineLimit: 0,
    chunkSizeWarningLimit: 2000,
    reportCompressedSize: false,
    rolldownOptions: { output, checks: { bundlerTimings: false } },
  },
  worker: { format: "es", rolldownOptions: { output } },
  logLevel: process.argv.includes("build") ? "warn" : "info",
  preview: { host: "127.0.0.1", cors: false },
});
