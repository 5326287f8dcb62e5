/** A path or a word while it is being drawn. It only makes text, which Python then reads. */

import type { Figure, Point, Step } from "../engine/protocol";

export interface Draft {
  readonly text: string;
  /** Change the object so that it passes as near to this point as it can. */
  reach(target: Point): void;
  removeLast(): void;
}

export class PathDraft implements Draft {
  readonly #steps: Step[];
  readonly #choices: Step[];

  constructor(figure: Figure | null, choices: Step[]) {
    const { names = [], points = [] } = figure ?? {};
    this.#steps = names.map((name, i) => {
      const [[x, y] = [0, 0], [nextX, nextY] = [0, 0]] = points.slice(i, i + 2);
      return { name, width: nextX - x, rise: nextY - y };
    });
    this.#choices = choices.filter(({ width }) => width > 0);
  }

  get text(): string {
    return this.#steps.map(({ name }) => name).join("");
  }

  add(step: Step): void {
    this.#steps.push(step);
  }

  removeLast(): void {
    this.#steps.pop();
  }

  /** Cut the path before the target's column, and go on from there in the straightest way. */
  reach([targetX, targetY]: Point): void {
    const column = Math.round(targetX);
    while (this.#steps.length > 0 && this.#end[0] >= column) {
      this.#steps.pop();
    }
    for (;;) {
      const [x, y] = this.#end;
      const slope = (targetY - y) / (column - x);
      const error = ({ rise, width }: Step) => Math.abs(rise - slope * width);
      const fitting = this.#choices.filter(({ width }) => x + width <= column);
      const [best] = fitting.sort((first, second) => error(first) - error(second));
      if (!best) {
        return;
      }
      this.#steps.push(best);
    }
  }

  get #end(): Point {
    return this.#steps.reduce<Point>(([x, y], { width, rise }) => [x + width, y + rise], [0, 0]);
  }
}

export class WordDraft implements Draft {
  readonly #letters: string[];

  constructor(figure: Figure | null) {
    this.#letters = [...(figure?.names ?? [])];
  }

  get text(): string {
    const hasLongLetter = this.#letters.some((letter) => letter.length > 1);
    return hasLongLetter ? `[${this.#letters.join(", ")}]` : this.#letters.join("");
  }

  removeLast(): void {
    this.#letters.pop();
  }

  /** Set the letter of the target's column. A gap before it is filled with the same letter. */
  reach([x, y]: Point): void {
    const column = Math.round(x);
    for (let i = Math.min(column, this.#letters.length); i <= column; i++) {
      this.#letters[i] = String(Math.round(y));
    }
  }
}
