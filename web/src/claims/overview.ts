/** The tally of a file's verdicts, and the list of them, which screen readers can go through. */

import type { Statement } from "../engine/protocol";
import { button, byId, html, setChildren } from "../ui/dom";
import { badge } from "../ui/series";
import { type Standing, summaryOf } from "./judge";

export interface JudgedClaim {
  statement: Statement;
  standing: Standing;
}

export class Overview {
  readonly #list = byId("claim-list");
  #shown: JudgedClaim[] = [];

  constructor(readonly onChoose: (statement: Statement) => void) {}

  show(claims: JudgedClaim[]): void {
    const isSameList =
      claims.length === this.#shown.length &&
      claims.every(({ statement }, i) => statement === this.#shown[i]?.statement);
    if (!isSameList) {
      setChildren(this.#list, ...claims.map(({ statement }) => this.#row(statement)));
    }
    for (const [i, { standing }] of claims.entries()) {
      if (!isSameList || standing !== this.#shown[i]?.standing) {
        const { word, kind } = summaryOf(standing);
        this.#list.children[i]?.lastElementChild?.replaceWith(badge(word, kind));
      }
    }
    this.#shown = claims;
    byId("tally").textContent = tally(claims.map(({ standing }) => standing));
  }

  #row(statement: Statement): HTMLElement {
    const choose = button(statement.label ?? statement.text, () => this.onChoose(statement));
    return html("li", {}, choose, html("span"));
  }
}

function tally(standings: Standing[]): string {
  const counts = new Map<string, number>();
  for (const standing of standings) {
    const { word, kind } = summaryOf(standing);
    let name = kind === "expected" ? "refuted as claimed" : word;
    if (kind === "working") {
      name = "waiting";
    }
    counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return Array.from(counts, ([name, count]) => `${count} ${name}`).join(", ");
}
