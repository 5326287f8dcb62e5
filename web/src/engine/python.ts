/** One worker with Python in it, from its start until it is ended or dies. */

import { whileLoading } from "../ui/loading";
import { download, TITLES } from "./downloads";
import type { Command, Message, Progress } from "./protocol";

/** For each library, the modules to import at once, so that no request waits for them. */
const MODULES = { numerics: ["numpy", "flint", "patlang.notation.prelude"], sympy: ["sympy"] };
export type Library = keyof typeof MODULES;

export class CrashError extends Error {}

interface Pending {
  resolve(json: string): void;
  reject(error: Error): void;
  onProgress: ((progress: Progress) => void) | undefined;
}

export class Python {
  readonly #worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
  readonly #installed = new Set<Library>();
  #isStarted = false;
  #pending: Pending | undefined;
  #death: CrashError | undefined;

  constructor() {
    this.#worker.addEventListener("message", (event) => this.#receive(event.data));
    this.#worker.addEventListener("error", (event) => this.end(event.message || "it did not load"));
  }

  get isAlive(): boolean {
    return !this.#death;
  }

  has(library: Library): boolean {
    return this.#installed.has(library);
  }

  /** Start Python and install these libraries, as far as that is not done yet. */
  async prepare(libraries: Library[]): Promise<void> {
    if (!this.#isStarted) {
      const [interpreter, python, patlang] = await Promise.all([
        download("interpreter"),
        download("python"),
        download("patlang"),
      ]);
      // The next download need not wait for Python to start. A failure is met when it is needed.
      download("numerics").catch(() => {});
      const start: Command = { kind: "start", interpreter, python, patlang };
      await whileLoading("Starting Python", 0, () => this.#send(start));
      this.#isStarted = true;
    }
    for (const library of libraries.filter((library) => !this.has(library))) {
      const archive = await download(library);
      const install: Command = { kind: "install", archive, modules: MODULES[library] };
      await whileLoading(`Starting ${TITLES[library]}`, 0, () => this.#send(install));
      this.#installed.add(library);
    }
  }

  request(json: string, onProgress?: (progress: Progress) => void): Promise<string> {
    return this.#send({ kind: "request", json }, onProgress);
  }

  /** End the worker. Whatever it is doing fails with a `CrashError`. */
  end(reason: string): void {
    this.#worker.terminate();
    this.#death ??= new CrashError(reason);
    this.#pending?.reject(this.#death);
  }

  #send(command: Command, onProgress?: (progress: Progress) => void): Promise<string> {
    if (this.#death) {
      return Promise.reject(this.#death);
    }
    return new Promise((resolve, reject) => {
      this.#pending = { resolve, reject, onProgress };
      this.#worker.postMessage(command);
    });
  }

  #receive(message: Message): void {
    switch (message.kind) {
      case "lock":
        void navigator.locks.request(message.name, () => this.end("the browser ended it"));
        break;
      case "progress":
        this.#pending?.onProgress?.(message);
        break;
      case "done":
        this.#pending?.resolve(message.json);
        break;
      case "failed":
        // After an error that patlang did not expect, nothing in this Python is to be trusted.
        console.error(message.reason);
        this.end(message.reason.trim().split("\n").at(-1) ?? "");
        break;
    }
  }
}
