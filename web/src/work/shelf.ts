/** The work that this browser keeps. Each piece has a key of its own, so none replaces another. */

import { type Work, workFrom } from "./work";

const PREFIX = "patlang.v1.work.";

export interface ShelvedWork {
  id: string;
  /** When it was last changed, in milliseconds since 1970. */
  time: number;
  work: Work;
}

export function newId(): string {
  return crypto.getRandomValues(new Uint32Array(2)).join("-");
}

/** Keep some work, and return whether that was possible: storage may be full or forbidden. */
export function shelve({ id, time, work }: ShelvedWork): boolean {
  try {
    localStorage.setItem(PREFIX + id, JSON.stringify({ time, work }));
    return true;
  } catch {
    return false;
  }
}

export function shelved(id: string): ShelvedWork | undefined {
  try {
    const stored = JSON.parse(localStorage.getItem(PREFIX + id) ?? "{}");
    const work = workFrom(stored.work);
    return work && { id, time: Number(stored.time), work };
  } catch {
    return undefined;
  }
}

/** All that is kept, the latest first. */
export function wholeShelf(): ShelvedWork[] {
  try {
    return Object.keys(localStorage)
      .filter((key) => key.startsWith(PREFIX))
      .flatMap((key) => shelved(key.slice(PREFIX.length)) ?? [])
      .sort((first, second) => second.time - first.time);
  } catch {
    return [];
  }
}

export function discard(id: string): void {
  localStorage.removeItem(PREFIX + id);
}
