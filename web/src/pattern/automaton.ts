/** The picture of an automaton, which Graphviz lays out in a worker. */

import { type Child, html, note, scroller } from "../ui/dom";
import { exportBar } from "../ui/exports";

/** With more arrows than this, the picture is a tangle. */
const MOST_ARROWS = 120;

export async function automatonView(dot: string): Promise<Child[]> {
  const source = { label: "DOT", fileName: "automaton.dot", text: dot };
  if (dot.split("->").length > MOST_ARROWS) {
    return [note("It is too large to draw here."), exportBar("the automaton", source)];
  }
  // The page has its own heading, and its own background.
  const picture = await layOut(dot.replace(/}$/, 'label=""; bgcolor=transparent; nodesep=0.3}'));
  // This is Graphviz's own XML, in which every label is escaped.
  const element = new DOMParser().parseFromString(picture, "image/svg+xml").documentElement;
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", "The states and arrows of the counting automaton");
  return [
    scroller("Automaton", element),
    html(
      "div",
      { class: "footer" },
      note("A coloured arrow or state adds its weight to the count."),
      exportBar(
        "the automaton",
        { label: "SVG", fileName: "automaton.svg", text: picture },
        source,
      ),
    ),
  ];
}

function layOut(dot: string): Promise<string> {
  const worker = new Worker(new URL("./graphviz.ts", import.meta.url), { type: "module" });
  worker.postMessage(dot);
  return new Promise<string>((resolve, reject) => {
    worker.addEventListener("message", (event) => resolve(event.data));
    worker.addEventListener("error", () => reject(new Error("The automaton could not be drawn.")));
  }).finally(() => worker.terminate());
}
