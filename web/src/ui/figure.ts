/** A path or a word as SVG. The unit is one step, and y is negated so that heights point up. */

import type { Figure, Point } from "../engine/protocol";
import { html, scroller, svg } from "./dom";
import { math } from "./math";
import { colourOf, LANE, occurrenceLayer, polyline } from "./occurrences";

const MARGIN = 0.6;
const LETTERS_BELOW = 0.85;
const MARKS_BELOW = 1.4;

/** The grid behind an object: it has the x from 0 to `right`, and the y from `bottom` to `top`. */
export interface Frame {
  right: number;
  bottom: number;
  top: number;
}

export function frameOf({ kind, points }: Figure): Frame {
  const heights = points.map(([, y]) => y);
  const bottom = kind === "word" && points.length ? Math.min(...heights) : Math.min(0, ...heights);
  return { right: points.at(-1)?.[0] ?? 0, bottom, top: Math.max(bottom + 1, ...heights) };
}

export function figureView(figure: Figure, frame: Frame = frameOf(figure)): HTMLElement {
  const places = placesOf(figure);
  const caption = html("span", { class: "extent", "aria-live": "polite" });
  const lanes = figure.patterns.reduce((sum, { rows }) => sum + rows.length, 0);
  const width = frame.right + 2 * MARGIN;
  const height = frame.top - frame.bottom + MARGIN + MARKS_BELOW + Math.max(lanes, 2) * LANE;
  const drawing = svg("svg", {
    class: `drawing ${figure.kind}`,
    viewBox: `${-MARGIN} ${-frame.top - MARGIN} ${width} ${height}`,
    role: "img",
    "aria-label": describe(figure),
  });
  const firstLane = frame.bottom - MARKS_BELOW;
  drawing.append(
    grid(frame, figure.kind !== "word"),
    occurrenceLayer({ figure, places, top: frame.top, firstLane, drawing, caption }),
    outline(figure),
    letters(figure, places, frame.bottom - LETTERS_BELOW),
  );
  const legend = figure.patterns.map(({ latex, legend }, index) =>
    html("span", { class: `legend ${colourOf(index)}` }, math(latex), ` ${legend}`),
  );
  return html(
    "figure",
    { style: `--columns: ${width}; --rows: ${frame.top - frame.bottom + 3}` },
    scroller("Picture", drawing),
    html("figcaption", {}, html("span", { class: "legends" }, ...legend), caption),
  );
}

/** For each step its two ends, and for each letter its point, twice. */
function placesOf({ kind, names, points }: Figure): [Point, Point][] {
  return names.map((_, i) => {
    const start = points[i] ?? [0, 0];
    return [start, kind === "path" ? (points[i + 1] ?? start) : start];
  });
}

function describe({ kind, names, patterns }: Figure): string {
  const object = `${kind === "path" ? "The path" : "The word"} ${names.join(" ") || "that is empty"}.`;
  const marks = patterns.map(({ label, legend }) => `${label} ${legend}.`);
  const hint = patterns.length ? ["The arrow keys go through the occurrences."] : [];
  return [object, ...marks, ...hint].join(" ");
}

function grid({ right, bottom, top }: Frame, hasAxis: boolean): SVGElement {
  const lines = [];
  for (let x = 0; x <= right; x++) {
    lines.push(`M${x} ${-bottom}V${-top}`);
  }
  for (let y = bottom; y <= top; y++) {
    lines.push(`M0 ${-y}H${right}`);
  }
  return svg(
    "g",
    {},
    svg("path", { class: "grid", d: lines.join("") }),
    hasAxis && svg("path", { class: "axis", d: `M0 0H${right}` }),
  );
}

function outline({ kind, points }: Figure): SVGElement {
  const columns = points.map(([x, y]) => `M${x - 0.5} 0V${-y}h1V0z`).join("");
  return svg(
    "g",
    { class: "object" },
    kind === "columns" ? svg("path", { class: "line", d: columns }) : polyline("line", points),
    // A stroke of no length, with round ends, is a dot.
    svg("path", { class: "dots", d: points.map(([x, y]) => `M${x} ${-y}h0`).join("") }),
  );
}

function letters({ names }: Figure, places: [Point, Point][], y: number): SVGElement {
  const labels = places.map(([[left], [right]], i) => {
    const [name, subscript] = (names[i] ?? "").split("_");
    const below = subscript && svg("tspan", { dy: 0.12 }, subscript.replace(/[{}]/g, ""));
    return svg("text", { x: (left + right) / 2, y: -y }, name, below);
  });
  return svg("g", { class: "letters" }, ...labels);
}
