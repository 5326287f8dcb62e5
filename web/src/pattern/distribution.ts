/** A distribution as a table and a plot. */

import type { Bar, Distribution } from "../engine/protocol";
import { type Child, html, note, svg } from "../ui/dom";
import { exportBar } from "../ui/exports";
import { math } from "../ui/math";
import { tableView } from "../ui/table";

const WIDTH = 280;
const HEIGHT = 150;
const ROOM_FOR_TEXT = 20;
const WIDEST_SLOT = 56;
const CHARACTER_WIDTH = 7;

export function distributionView(distribution: Distribution, n: number): Child[] {
  const { table, bars, mean, variance, csv, latex } = distribution;
  const moments = [" the mean is ", math(mean ?? ""), " and the variance ", math(variance ?? "")];
  return [
    html(
      "div",
      { class: "table-and-plot" },
      tableView("The number of objects of each size with each value", table),
      bars.length > 0 && plot(bars, n),
    ),
    html(
      "div",
      { class: "footer" },
      mean ? note("For ", math(`n = ${n}`), ...moments, ".") : note("No object has this size."),
      exportBar(
        "the table",
        { label: "LaTeX", fileName: "table.tex", text: latex },
        { label: "CSV", fileName: "table.csv", text: csv },
      ),
    ),
  ];
}

function plot(bars: Bar[], n: number): SVGElement {
  const slot = Math.min(WIDEST_SLOT, WIDTH / bars.length);
  const left = (WIDTH - slot * bars.length) / 2;
  const widthOf = (texts: string[]) => CHARACTER_WIDTH * Math.max(...texts.map((t) => t.length));
  const labelEvery = Math.ceil((widthOf(bars.map(({ value }) => value)) + 10) / slot);
  const countsFit = widthOf(bars.map(({ count }) => count)) <= slot;
  const shapes = bars.map(({ value, count, height }, i) => {
    const middle = left + (i + 0.5) * slot;
    const top = HEIGHT * (1 - height);
    return svg(
      "g",
      {},
      svg("title", {}, `${value}: ${count}`),
      svg("rect", { x: middle - 0.4 * slot, y: top, width: 0.8 * slot, height: HEIGHT - top }),
      countsFit && svg("text", { x: middle, y: top - 5 }, count),
      i % labelEvery === 0 && svg("text", { x: middle, y: HEIGHT + 16 }, value),
    );
  });
  const attributes = {
    class: "plot",
    viewBox: `-10 ${-ROOM_FOR_TEXT} ${WIDTH + 20} ${HEIGHT + 2 * ROOM_FOR_TEXT}`,
    role: "img",
    "aria-label": `A bar chart of the counts for n = ${n}`,
  };
  return svg("svg", attributes, ...shapes, svg("path", { d: `M0 ${HEIGHT}H${WIDTH}` }));
}
