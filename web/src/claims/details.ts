/** What stands behind the verdict of one claim: its counterexample, or its proof. */

import { slowEngine } from "../engine/engines";
import type { Counterexample, OnClaim, Proof, Statement, Verdict } from "../engine/protocol";
import { button, byId, type Child, html, note, scroller, setChildren } from "../ui/dom";
import { exportBar } from "../ui/exports";
import { figureView } from "../ui/figure";
import { displayedMath, math } from "../ui/math";
import { problemView } from "../ui/problems";
import { ResultArea } from "../ui/result";
import { badge } from "../ui/series";
import { tableView } from "../ui/table";
import { certificateView } from "./certificate";
import { type Standing, summaryOf } from "./judge";

export class Details {
  readonly #element = byId("claim");
  readonly #proof = new ResultArea(html("div"));
  readonly #certificate = new ResultArea(html("div"));
  #shown: { statement: Statement; claim: OnClaim; standing: Standing } | undefined;

  constructor(readonly onRetry: (claim: OnClaim) => void) {}

  clear(...children: Child[]): void {
    this.#shown = undefined;
    this.#proof.show();
    this.#certificate.show();
    setChildren(this.#element, ...children);
  }

  show(statement: Statement, claim: OnClaim, standing: Standing): void {
    if (this.#shown?.statement === statement && this.#shown.standing === standing) {
      return;
    }
    const { word, kind } = summaryOf(standing);
    const outcome = standing.state === "judged" ? standing.verdict.outcome : word;
    this.clear(
      html("header", {}, html("h3", {}, statement.label ?? "Claim"), badge(outcome, kind)),
      displayedMath(statement.latex ?? ""),
      ...this.#evidence(claim, standing),
    );
    this.#shown = { statement, claim, standing };
  }

  /** Write out the proof, if the claim that is shown has been proved. */
  openProof(): void {
    const { claim, standing } = this.#shown ?? {};
    if (claim && standing?.state === "judged" && standing.verdict.verdict === "proved") {
      void this.#proof.run(async (options) =>
        proofView(await slowEngine.call("prove", claim, options)),
      );
    }
  }

  #evidence(claim: OnClaim, standing: Standing): Child[] {
    const retry = button("Try again", () => this.onRetry(claim));
    switch (standing.state) {
      case "judged":
        return this.#verdictView(claim, standing.verdict);
      case "failed":
        return [problemView(standing.problem), standing.mayRetry && retry];
      case "stopped":
        return [retry];
      default:
        return [];
    }
  }

  #verdictView(claim: OnClaim, verdict: Verdict): Child[] {
    const isProved = verdict.verdict === "proved";
    const certify = () =>
      this.#certificate.run((options) =>
        certificateView(`${claim.definitions}\n${claim.claim}`, options),
      );
    const actions = html(
      "div",
      { class: "actions" },
      isProved && button("Proof", () => this.openProof()),
      isProved && button("Certificate", certify),
      exportBar("the claim", { label: "LaTeX", fileName: "claim.tex", text: verdict.latex }),
    );
    return [
      html("p", { class: "prose detail" }, `It is ${verdict.verdict}: ${verdict.detail}.`),
      ...(verdict.counterexample ? counterexampleView(verdict.counterexample) : []),
      actions,
      this.#certificate.element,
      this.#proof.element,
    ];
  }
}

function counterexampleView({ figures, arrow, files, text, terms }: Counterexample): Child[] {
  const pictures = figures.flatMap((figure, i) => [
    i > 0 && html("span", { class: "arrow" }, html("small", {}, arrow), math("\\longmapsto")),
    figureView(figure),
  ]);
  return [
    figures.length > 0 && html("div", { class: "counterexample" }, ...pictures),
    files &&
      exportBar(
        "the counterexample",
        { label: "SVG", fileName: "counterexample.svg", text: files.svg },
        { label: "TikZ", fileName: "counterexample.tex", text: files.tikz },
      ),
    text && scroller("Objects", html("pre", {}, text)),
    terms && tableView("The value of each term", terms),
  ];
}

function proofView({ exists, paragraphs, text, latex }: Proof): Child[] {
  if (!exists) {
    return [note(text)];
  }
  const typeset = paragraphs?.map(({ depth, pieces }) => {
    const content = pieces.map((piece, i) => (i % 2 ? math(piece) : piece));
    return html("p", { "data-depth": depth }, ...content);
  });
  return [
    html(
      "div",
      { class: "prose proof" },
      html("h4", {}, "Proof."),
      ...(typeset ?? [scroller("Proof", html("pre", {}, text))]),
    ),
    exportBar("the proof", { label: "LaTeX", fileName: "proof.tex", text: latex }),
  ];
}
