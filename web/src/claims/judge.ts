/** Judging the claims of a file one at a time, and remembering the verdicts. */

import { InputError, STOPPED } from "../engine/engine";
import { slowEngine } from "../engine/engines";
import type { OnClaim, Problem, Progress, Verdict } from "../engine/protocol";
import { problemOf } from "../ui/problems";

/** Verdicts are remembered for so many different sets of definitions. */
const REMEMBERED_DEFINITIONS = 8;

export type Standing =
  | { state: "waiting" | "working" | "stopped" }
  | { state: "judged"; verdict: Verdict }
  | { state: "failed"; problem: Problem; mayRetry: boolean };

/** The word for a standing, and the kind that gives it its colour. */
export function summaryOf(standing: Standing): { word: string; kind: string } {
  if (standing.state === "failed") {
    return { word: "error", kind: "error" };
  }
  if (standing.state !== "judged") {
    return { word: standing.state, kind: standing.state };
  }
  const { verdict, holds } = standing.verdict;
  if (verdict === "undecided" || holds === (verdict !== "refuted")) {
    return { word: verdict, kind: verdict };
  }
  // The claim is under `refute`, so the colours are the other way round.
  return holds ? { word: "refuted", kind: "expected" } : { word: "not refuted", kind: "refuted" };
}

const WAITING: Standing = { state: "waiting" };
const WORKING: Standing = { state: "working" };

/** A standing is filed under all the text that it depends on, so it cannot outlive that text. */
export class Judge {
  readonly #standings = new Map<string, Map<string, Standing>>();
  #wanted: OnClaim[] = [];
  #current: { claim: OnClaim; controller: AbortController } | undefined;

  constructor(
    readonly onChange: () => void,
    readonly onProgress: (progress: Progress) => void,
  ) {}

  get isWorking(): boolean {
    return this.#current !== undefined;
  }

  standingOf(claim: OnClaim): Standing {
    if (this.#current && isSame(this.#current.claim, claim)) {
      return WORKING;
    }
    return this.#standings.get(claim.definitions)?.get(claim.claim) ?? WAITING;
  }

  /** Judge these claims in order. Work on one of them goes on, and any other is abandoned. */
  want(claims: OnClaim[]): void {
    this.#wanted = claims;
    const current = this.#current;
    if (current && !claims.some((claim) => isSame(claim, current.claim))) {
      current.controller.abort();
      this.#current = undefined;
    }
    this.resume();
  }

  /** Stop all work. The claim at hand is passed over from then on, until it is tried again. */
  stop(): void {
    if (this.#current) {
      this.#current.controller.abort(STOPPED);
      this.#record(this.#current.claim, { state: "stopped" });
      this.#current = undefined;
      this.onChange();
    }
  }

  retry(claim: OnClaim): void {
    this.#record(claim, WAITING);
    this.resume();
  }

  resume(): void {
    const next = this.#wanted.find((claim) => this.standingOf(claim) === WAITING);
    if (next && !this.#current) {
      void this.#judge(next);
    }
    this.onChange();
  }

  async #judge(claim: OnClaim): Promise<void> {
    const controller = new AbortController();
    const { signal } = controller;
    this.#current = { claim, controller };
    let standing: Standing;
    try {
      const verdict = await slowEngine.call("judge", claim, {
        signal,
        onProgress: this.onProgress,
      });
      standing = { state: "judged", verdict };
    } catch (error) {
      const mayRetry = !(error instanceof InputError);
      standing = { state: "failed", problem: problemOf(error), mayRetry };
    }
    if (!signal.aborted) {
      this.#record(claim, standing);
      this.#current = undefined;
      this.resume();
    }
  }

  #record({ definitions, claim }: OnClaim, standing: Standing): void {
    const byClaim = this.#standings.get(definitions) ?? new Map<string, Standing>();
    this.#standings.delete(definitions);
    this.#standings.set(definitions, byClaim.set(claim, standing));
    for (const oldest of [...this.#standings.keys()].slice(0, -REMEMBERED_DEFINITIONS)) {
      this.#standings.delete(oldest);
    }
  }
}

function isSame(first: OnClaim, second: OnClaim): boolean {
  return first.claim === second.claim && first.definitions === second.definitions;
}
