/** What a survey has found. */

import type { PatternClass, Remark, Survey, SurveyedSeries } from "../engine/protocol";
import { button, type Child, html, note } from "../ui/dom";
import { exportBar } from "../ui/exports";
import { math } from "../ui/math";
import { badge, seriesView } from "../ui/series";

export function reportView(survey: Survey, openAsClaims: (file: string) => unknown): Child[] {
  const exports = exportBar(
    "the survey",
    { label: "LaTeX", fileName: "survey.tex", text: survey.latex },
    { label: ".pat", fileName: "survey.pat", text: survey.pat },
  );
  const open = button("Open as claims", () => openAsClaims(survey.pat));
  const title = html("h2", {}, "The family ", math(survey.family));
  return [
    card(
      html("header", {}, title, html("div", { class: "actions" }, exports, open)),
      seriesSection(survey.count),
      remarkList(survey.remarks),
    ),
    survey.classes.length > 0 &&
      card(
        html("h2", {}, "Classes of equidistributed patterns"),
        ...survey.classes.map((row, index) => classView(row, index === 0)),
      ),
    survey.transport.length > 0 &&
      card(html("h2", {}, "Transport"), remarkList(survey.transport, "transport")),
  ];
}

function card(...children: Child[]): HTMLElement {
  return html("section", { class: "card" }, ...children);
}

function withCommas(formulas: string[]): Child[] {
  return formulas.flatMap((latex, i) => [i > 0 && ", ", math(latex)]);
}

function remarkList(remarks: Remark[], className = ""): HTMLElement {
  const items = remarks.map(({ words, formulas, status }) =>
    html(
      "li",
      {},
      status ? badge(status) : html("span"),
      html("span", {}, words, " ", ...withCommas(formulas)),
    ),
  );
  return html("ul", { class: `remarks prose ${className}` }, ...items);
}

function seriesSection({ heading, series, oeis_link }: SurveyedSeries): HTMLElement {
  const link = { href: oeis_link ?? "", target: "_blank", rel: "noreferrer" };
  const search = oeis_link && html("a", link, "Search the OEIS");
  return html("section", {}, html("h3", {}, heading, search), seriesView(series));
}

/** Its formulas are typeset when it is first opened, so that a long survey appears at once. */
function classView(row: PatternClass, isOpen: boolean): HTMLElement {
  const summary = html(
    "summary",
    {},
    html("span", { class: "prose" }, ...withCommas(row.patterns)),
    row.patterns.length > 1 && badge(row.status),
    row.mirror_images.length > 0 && note("by the mirror image: ", ...withCommas(row.mirror_images)),
  );
  const details = html("details", {}, summary);
  details.addEventListener("toggle", () => details.append(...row.series.map(seriesSection)), {
    once: true,
  });
  details.open = isOpen;
  return details;
}
