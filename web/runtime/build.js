// Runs pack.py in Pyodide, since only that Python can write bytecode that it will read.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { loadPyodide } from "pyodide";

const pyodide = await loadPyodide();
pyodide.mountNodeFS("/build", fileURLToPath(new URL("../build", import.meta.url)));
try {
  pyodide.runPython(readFileSync(new URL("pack.py", import.meta.url), "utf-8"));
} catch (error) {
  // Left uncaught, it would be printed with a megabyte of Pyodide's source.
  console.error(String(error));
  process.exitCode = 1;
}
