/** The worker that runs Python. It runs no Python text: it only calls `respond`, with JSON. */

import type { loadPyodide, PyodideAPI } from "pyodide";
import moduleUrl from "pyodide/pyodide.asm.mjs?url";
import loaderUrl from "pyodide/pyodide.mjs?url";
import { info } from "pyodide/pyodide-lock.json";
import type { Command, Message } from "./protocol";

type Respond = (json: string, progress: (what: string, share?: number) => void) => string;

const PROGRESS_INTERVAL_MS = 100;
const SITE_PACKAGES = "/lib/python3.14/site-packages";
/** Where `runtime/pack.py` has put the parsers' tables. */
const CACHE_FOLDER = `${SITE_PACKAGES}/cache`;

// These load while the page is still downloading the rest.
const scripts = Promise.all([
  import(/* @vite-ignore */ loaderUrl) as Promise<{ loadPyodide: typeof loadPyodide }>,
  import(/* @vite-ignore */ moduleUrl),
]);
let running: { pyodide: PyodideAPI; respond: Respond } | undefined;
let lastProgress = 0;

function post(message: Message): void {
  self.postMessage(message);
}

function reportProgress(what: string, share?: number): void {
  if (performance.now() - lastProgress >= PROGRESS_INTERVAL_MS) {
    lastProgress = performance.now();
    post({ kind: "progress", what, share: share ?? null });
  }
}

async function unpack(pyodide: PyodideAPI, archive: Blob): Promise<void> {
  pyodide.unpackArchive(await archive.arrayBuffer(), "zip", {
    extractDir: SITE_PACKAGES,
  });
}

async function start(interpreter: Blob, python: Blob, patlang: Blob): Promise<void> {
  const [loader, module] = await scripts;
  // Pyodide fetches two files, which the page has downloaded already. Nothing reaches the network.
  self.fetch = async (url) =>
    String(url).endsWith(".wasm")
      ? new Response(interpreter, { headers: { "Content-Type": "application/wasm" } })
      : new Response(python);
  const pyodide = await loader.loadPyodide({
    indexURL: new URL(".", location.href).href,
    createPyodideModule: module.default,
    lockFileContents: JSON.stringify({ info, packages: {} }),
    env: { XDG_CACHE_HOME: CACHE_FOLDER },
    jsglobals: {},
  });
  await unpack(pyodide, patlang);
  // patlang trusts no tables that others could have written, and unpacking lets anyone write.
  for (const name of pyodide.FS.readdir(`${CACHE_FOLDER}/patlang`)) {
    pyodide.FS.chmod(`${CACHE_FOLDER}/patlang/${name}`, 0o755);
  }
  running = { pyodide, respond: pyodide.pyimport("patlang.browser.entry").respond };
}

async function obey(command: Command): Promise<string> {
  if (command.kind === "start") {
    await start(command.interpreter, command.python, command.patlang);
    return "";
  }
  if (!running) {
    throw new Error("Python has not started");
  }
  if (command.kind === "request") {
    return running.respond(command.json, reportProgress);
  }
  await unpack(running.pyodide, command.archive);
  for (const name of command.modules) {
    running.pyodide.pyimport(name);
  }
  return "";
}

self.addEventListener("message", (event: MessageEvent<Command>) => {
  obey(event.data).then(
    (json) => post({ kind: "done", json }),
    (error: unknown) => post({ kind: "failed", reason: String(error) }),
  );
});

// A worker that dies says nothing, but it lets go of its locks. Only a secure page has locks.
const lockName = `patlang-worker-${Math.random()}`;
void navigator.locks?.request(lockName, () => {
  post({ kind: "lock", name: lockName });
  return new Promise(() => {});
});
