import type { Series } from "../engine/protocol";
import { html, note } from "./dom";
import { exportBar } from "./exports";
import { displayedMath } from "./math";

/** A word such as "proved", in the colour of its kind. */
export function badge(text: string, kind: string = text): HTMLElement {
  return html("span", { class: "badge", "data-kind": kind }, text);
}

export function seriesView({ status, evidence, legend, lines, latex }: Series): HTMLElement {
  const entries = lines.flatMap((line) => [
    html("dt", {}, line.name),
    html("dd", {}, line.latex && displayedMath(line.latex), line.text && note(line.text)),
  ]);
  return html(
    "div",
    { class: "series" },
    html("dl", {}, ...entries),
    html(
      "div",
      { class: "footer" },
      note(badge(status), ` Here ${legend}. `, evidence !== status && `It is ${evidence}.`),
      exportBar("the series", { label: "LaTeX", fileName: "series.tex", text: latex }),
    ),
  );
}
