/** The marks in a figure. Pointing at one, or reaching it by the arrow keys, shows its extent. */

import type { Figure, Point } from "../engine/protocol";
import { svg } from "./dom";

/** The distance between two rows of marks. */
export const LANE = 0.4;
const COLOURS = 5;
const LONGEST_QUOTED = 30;
const KEY_MOVES: Record<string, number> = { ArrowRight: 1, ArrowLeft: -1 };

interface Setting {
  figure: Figure;
  places: [Point, Point][];
  /** The heights of the top of the grid, and of the first row of marks. */
  top: number;
  firstLane: number;
  drawing: SVGElement;
  caption: HTMLElement;
}

interface Occurrence {
  element: SVGElement;
  start: number;
  description: string;
}

export function colourOf(patternIndex: number): string {
  return `colour-${patternIndex % COLOURS}`;
}

export function polyline(className: string, points: Point[]): SVGElement {
  const spelt = points.map(([x, y]) => `${x},${-y}`).join(" ");
  return svg("polyline", { class: className, points: spelt });
}

export function occurrenceLayer(setting: Setting): SVGElement {
  const occurrences: Occurrence[] = [];
  let y = setting.firstLane;
  for (const [index, { label, rows }] of setting.figure.patterns.entries()) {
    for (const row of rows) {
      for (const positions of row) {
        occurrences.push({
          element: drawOccurrence(setting, positions, y, colourOf(index)),
          start: positions[0] ?? 0,
          description: `${label} ${extentOf(setting.figure, positions)}`,
        });
      }
      y -= LANE;
    }
  }
  occurrences.sort((first, second) => first.start - second.start);
  makePointable(occurrences, setting);
  return svg("g", {}, ...occurrences.map(({ element }) => element));
}

function drawOccurrence(setting: Setting, positions: number[], y: number, colour: string) {
  const points = positions.flatMap((position) => setting.places[position] ?? []);
  const left = points[0]?.[0] ?? 0;
  const right = points.at(-1)?.[0] ?? 0;
  const isPath = setting.figure.kind === "path";
  const inset = isPath ? Math.min(0.16, (right - left) / 2) : 0;
  const overhang = isPath ? 0 : 0.4;
  const bar = `M${left + inset} ${-y}H${right - inset}`;
  const dots = (height: (point: Point) => number) =>
    points.map((point) => `M${point[0]} ${-height(point)}h0`).join("");
  return svg(
    "g",
    { class: `occurrence ${colour}` },
    svg("rect", {
      class: "band",
      x: left - overhang,
      y: -setting.top - 0.4,
      width: right - left + 2 * overhang,
      height: setting.top - y + 0.65,
      rx: 0.15,
    }),
    isPath ? polyline("halo", points) : svg("path", { class: "halo", d: dots(([, y]) => y) }),
    svg("path", { class: "bar", d: bar }),
    !isPath && svg("path", { class: "beads", d: dots(() => y) }),
    svg("path", { class: "target", d: bar }),
  );
}

/** Where an occurrence is, counting from 1, and what stands there. */
function extentOf({ kind, names }: Figure, positions: number[]): string {
  const numbers = positions.map((position) => position + 1);
  const quoted = positions.map((position) => names[position]).join(kind === "path" ? "" : " ");
  const ending = positions.length <= LONGEST_QUOTED ? `: ${quoted}` : "";
  if (kind !== "path") {
    return `at ${numbers.length > 1 ? "places" : "place"} ${numbers.join(", ")}${ending}`;
  }
  const steps = numbers.length > 1 ? `steps ${numbers[0]} to` : "step";
  return `at ${steps} ${numbers.at(-1)}${ending}`;
}

function makePointable(occurrences: Occurrence[], { drawing, caption }: Setting): void {
  if (occurrences.length === 0) {
    return;
  }
  let current = -1;
  const point = (index: number) => {
    occurrences[current]?.element.classList.remove("pointed");
    current = index;
    occurrences[current]?.element.classList.add("pointed");
    caption.textContent = occurrences[current]?.description ?? "";
    drawing.classList.toggle("pointing", current >= 0);
  };
  for (const [index, { element }] of occurrences.entries()) {
    element.addEventListener("pointerenter", () => point(index));
    // A finger leaves as soon as it is lifted, and its occurrence should stay.
    element.addEventListener("pointerleave", (event) => event.pointerType !== "touch" && point(-1));
  }
  drawing.tabIndex = 0;
  drawing.addEventListener("focus", () => current < 0 && point(0));
  drawing.addEventListener("blur", () => point(-1));
  drawing.addEventListener("keydown", (event) => {
    const move = KEY_MOVES[event.key];
    if (move) {
      event.preventDefault();
      point((current + move + occurrences.length) % occurrences.length);
    }
  });
}
