/** The picture of the object, on which a path or a word can also be drawn. */

import type { Figure, Marks, Point, Step } from "../engine/protocol";
import { button, byId, note, setChildren } from "../ui/dom";
import { type Frame, figureView, frameOf } from "../ui/figure";
import { type Draft, PathDraft, WordDraft } from "./drafts";

/** While drawing, the grid has at least these rows, and columns of at most these pixels. */
const LEAST_HEIGHT = 5;
const WIDEST_COLUMN = 36;
const SPARE_COLUMNS = 3;

export class Canvas {
  readonly #element = byId("picture");
  readonly #toggle = byId("draw");
  readonly #onChange: (item: string) => void;
  #figure: Figure | null = null;
  #draft: Draft = new WordDraft(null);
  #paletteKey = "";
  #frame: Frame | undefined;
  #isDragging = false;

  constructor(onChange: (item: string) => void) {
    this.#onChange = onChange;
    this.#toggle.addEventListener("click", () => {
      this.#toggle.ariaPressed = String(!this.#isDrawing);
      this.#element.classList.toggle("drawable", this.#isDrawing);
      byId("palette").hidden = !this.#isDrawing;
      this.#render();
    });
    this.#element.addEventListener("pointerdown", (event) => {
      if (this.#isDrawing && event.target instanceof SVGElement) {
        this.#isDragging = true;
        this.#element.setPointerCapture(event.pointerId);
        this.#follow(event);
      }
    });
    this.#element.addEventListener("pointermove", (event) => this.#follow(event));
    this.#element.addEventListener("lostpointercapture", () => {
      this.#isDragging = false;
      this.#render();
    });
  }

  show({ figure, steps }: Marks): void {
    this.#figure = figure;
    this.#draft = steps ? new PathDraft(figure, steps) : new WordDraft(figure);
    this.#fillPalette(steps);
    this.#render();
  }

  get #isDrawing(): boolean {
    return this.#toggle.ariaPressed === "true";
  }

  #render(): void {
    if (!this.#figure) {
      this.#element.replaceChildren();
      return;
    }
    // The grid must not move under the pointer.
    if (!this.#isDragging) {
      this.#frame = this.#isDrawing ? this.#roomyFrame(this.#figure) : undefined;
    }
    this.#element.replaceChildren(figureView(this.#figure, this.#frame));
  }

  #roomyFrame(figure: Figure): Frame {
    const { right, bottom, top } = frameOf(figure);
    const columns = Math.floor(Math.min(this.#element.clientWidth / WIDEST_COLUMN, 28));
    return {
      right: Math.max(right + SPARE_COLUMNS, columns),
      bottom: figure.kind === "path" ? bottom - 1 : Math.min(bottom, 0),
      top: Math.max(top + 1, LEAST_HEIGHT),
    };
  }

  #follow(event: PointerEvent): void {
    const toScreen = this.#element.querySelector("svg")?.getScreenCTM();
    if (!this.#isDragging || !toScreen || !this.#frame) {
      return;
    }
    const { x, y } = new DOMPoint(event.clientX, event.clientY).matrixTransform(toScreen.inverse());
    const { right, bottom, top } = this.#frame;
    const target: Point = [clamp(x, 0, right), clamp(-y, bottom, top)];
    this.#change(() => this.#draft.reach(target));
  }

  #change(edit: () => void): void {
    const before = this.#draft.text;
    edit();
    if (this.#draft.text !== before) {
      this.#onChange(this.#draft.text);
    }
  }

  /** The buttons are kept while the steps are the same, so that the focus stays on them. */
  #fillPalette(steps: Step[] | null): void {
    const key = JSON.stringify(steps);
    if (key === this.#paletteKey) {
      return;
    }
    this.#paletteKey = key;
    const stepButtons = (steps ?? []).map((step) => {
      const add = () => this.#draft instanceof PathDraft && this.#draft.add(step);
      const attributes = { class: "step", "aria-label": `Add the step ${step.name}` };
      return button(step.name, () => this.#change(add), attributes);
    });
    setChildren(
      byId("palette"),
      ...stepButtons,
      button("Remove last", () => this.#change(() => this.#draft.removeLast())),
      button("Clear", () => this.#onChange("")),
      note(steps ? "Or drag across the grid." : "Click on the grid to set a letter."),
    );
  }
}

function clamp(number: number, least: number, most: number): number {
  return Math.min(Math.max(number, least), most);
}
