/** A queue of requests for one Python, which is replaced whenever it is stopped or crashes. */

import type { Action, Answer, Arguments, Problem, Progress, Reply } from "./protocol";
import { CrashError, type Library, Python } from "./python";

/** Work that nobody waits for any more may go on so long, as a new worker takes seconds too. */
const GRACE_MS = 3000;

/** The reason to abort with when the user asks to stop: the worker is then ended at once. */
export const STOPPED = new Error("Stopped.");

/** patlang has refused the user's input. */
export class InputError extends Error {
  constructor(readonly problem: Problem) {
    super(problem.cause);
  }
}

export interface CallOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

export class Engine {
  #python: Python | undefined;
  #queue: Promise<unknown>;

  /** No worker is started until `after` has settled. */
  constructor(after: Promise<unknown> = Promise.resolve()) {
    this.#queue = after.catch(() => {});
  }

  /** Whether it could answer now, without starting or installing anything. */
  get isReady(): boolean {
    return this.#python?.isAlive === true && this.#python.has("numerics");
  }

  /** Get ready for requests that are sure to come. If that fails, they will say so. */
  warmUp(): void {
    this.call("names", { file: "" }).catch(() => {});
  }

  /** The answer to a request. Once `signal` is aborted it fails, so no answer comes late. */
  call<A extends Action>(
    action: A,
    request: Arguments<A>,
    options: CallOptions = {},
  ): Promise<Answer<A>> {
    const { signal } = options;
    options.onProgress?.({ what: "waiting", share: null });
    const answer = this.#queue.then(() => this.#answerDespiteOneCrash(action, request, options));
    this.#queue = answer.catch(() => {});
    return new Promise((resolve, reject) => {
      signal?.addEventListener("abort", () => reject(signal.reason), { once: true });
      answer.then(resolve, reject);
    });
  }

  async #answerDespiteOneCrash<A extends Action>(
    action: A,
    request: Arguments<A>,
    options: CallOptions,
  ): Promise<Answer<A>> {
    try {
      return await this.#answer(action, request, options);
    } catch (error) {
      if (error instanceof CrashError) {
        return this.#answer(action, request, options);
      }
      throw error;
    }
  }

  async #answer<A extends Action>(
    action: A,
    request: Arguments<A>,
    options: CallOptions,
  ): Promise<Answer<A>> {
    const json = JSON.stringify({ action, arguments: request });
    let reply: Reply<A> = await this.#run(json, action === "sketch" ? [] : ["numerics"], options);
    if ("missing" in reply) {
      reply = await this.#run(json, ["numerics", "sympy"], options);
    }
    if ("missing" in reply) {
      throw new Error(`The library ${reply.missing} is missing.`);
    }
    if ("problem" in reply) {
      throw new InputError(reply.problem);
    }
    return reply.answer;
  }

  async #run<A extends Action>(
    json: string,
    libraries: Library[],
    { signal, onProgress }: CallOptions,
  ): Promise<Reply<A>> {
    signal?.throwIfAborted();
    const python = this.#python?.isAlive ? this.#python : new Python();
    this.#python = python;
    onProgress?.({ what: "loading", share: null });
    await python.prepare(libraries);
    signal?.throwIfAborted();

    onProgress?.({ what: "working", share: null });
    let timer: number | undefined;
    const abandon = () => {
      const delay = signal?.reason === STOPPED ? 0 : GRACE_MS;
      timer = window.setTimeout(() => python.end("it was stopped"), delay);
    };
    signal?.addEventListener("abort", abandon);
    try {
      const reply = await python.request(json, (progress) => {
        if (!signal?.aborted) {
          onProgress?.(progress);
        }
      });
      return JSON.parse(reply);
    } finally {
      signal?.removeEventListener("abort", abandon);
      window.clearTimeout(timer);
    }
  }
}
