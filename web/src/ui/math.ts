/** Typesetting the LaTeX that patlang writes. */

import katex from "katex";
import { html, note } from "./dom";

/** A longer formula would hold up the page, and nobody could read it there. */
const LONGEST_FORMULA = 12_000;
const SMALLEST_SCALE = 0.7;

export function math(latex: string): HTMLElement {
  const element = html("span", { class: "math" });
  if (latex.length > LONGEST_FORMULA) {
    element.append(note("This formula is too long to typeset here."));
  } else {
    katex.render(latex, element, { throwOnError: false, trust: false, strict: "ignore" });
  }
  return element;
}

/** A formula on a line of its own. If it is too wide it breaks, then shrinks, and then scrolls. */
export function displayedMath(latex: string): HTMLElement {
  const display = html("div", { class: "display" }, math(`\\displaystyle ${keptTogether(latex)}`));
  const observer = new ResizeObserver(() => {
    if (display.clientWidth > 0) {
      observer.disconnect();
      shrinkToFit(display);
    }
  });
  observer.observe(display);
  return display;
}

/** A line must not end just after the name of a series. */
function keptTogether(latex: string): string {
  return latex.replace(/^G = /, "G =\\nobreak ");
}

function shrinkToFit(display: HTMLElement): void {
  const share = display.clientWidth / display.scrollWidth;
  if (share < 1) {
    display.style.setProperty("--shrink", String(Math.max(SMALLEST_SCALE, share * 0.98)));
  }
}
