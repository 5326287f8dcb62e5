/** Errors and warnings in words. */

import { InputError } from "../engine/engine";
import type { Problem } from "../engine/protocol";
import { CrashError } from "../engine/python";
import { html } from "./dom";

export function problemView({ severity, cause, fix }: Problem): HTMLElement {
  return html(
    "p",
    { class: `problem ${severity}` },
    html("span", { class: "unseen" }, `${severity}: `),
    cause,
    fix && html("span", { class: "fix" }, ` Fix: ${fix}`),
  );
}

/** Why a request has failed, whether the fault is the input's or not. */
export function problemOf(error: unknown): Problem {
  if (error instanceof InputError) {
    return error.problem;
  }
  let cause = error instanceof Error ? error.message : String(error);
  if (error instanceof CrashError) {
    cause = `Python failed twice on this (${cause}). Your work is not affected.`;
  }
  return { severity: "error", cause, fix: null };
}
