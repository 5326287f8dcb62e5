/** A place on the page for the result of work that may take long. */

import { type CallOptions, InputError, STOPPED } from "../engine/engine";
import type { Progress } from "../engine/protocol";
import { button, type Child, html, note, setChildren } from "./dom";
import { problemOf, problemView } from "./problems";

type Task = (options: CallOptions) => Promise<Child[]>;

/** What is being done, a bar, and a button that stops it. */
export class ProgressView {
  readonly #what = html("span", {}, "working");
  readonly #bar = html("progress", { "aria-label": "Progress" });
  readonly element: HTMLElement;

  constructor(onStop: () => void) {
    this.element = html("div", { class: "working" }, this.#bar, this.#what, button("Stop", onStop));
  }

  update({ what, share }: Progress): void {
    this.#what.textContent = what;
    if (share === null) {
      this.#bar.removeAttribute("value");
    } else {
      this.#bar.value = share;
    }
  }
}

/** It shows the result of its latest task alone: an earlier one is aborted, and cannot return. */
export class ResultArea {
  #controller = new AbortController();

  constructor(readonly element: HTMLElement) {}

  /** Abandon any task, and show this instead. */
  show(...children: Child[]): void {
    this.#controller.abort();
    this.element.style.minHeight = "";
    this.element.ariaBusy = "false";
    setChildren(this.element, ...children);
  }

  /** Abandon any task, and empty the area. It keeps its height, so that the page does not jump. */
  withdraw(): void {
    const { offsetHeight } = this.element;
    this.show();
    this.element.style.minHeight = `${offsetHeight}px`;
    this.element.ariaBusy = "true";
  }

  /** Show the progress of a task that starts after a delay, and then its result. */
  async run(task: Task, delayMs = 0): Promise<void> {
    this.withdraw();
    const controller = new AbortController();
    this.#controller = controller;
    const { signal } = controller;
    const again = () => button("Try again", () => this.run(task));
    const progress = new ProgressView(() => {
      controller.abort(STOPPED);
      const retry = again();
      this.show(note("Stopped. ", retry));
      retry.focus();
    });
    this.element.append(progress.element);
    try {
      await new Promise((resolve) => window.setTimeout(resolve, delayMs));
      signal.throwIfAborted();
      const result = await task({ signal, onProgress: (update) => progress.update(update) });
      signal.throwIfAborted();
      this.show(...result);
    } catch (error) {
      if (!signal.aborted) {
        this.show(problemView(problemOf(error)), !(error instanceof InputError) && again());
      }
    }
  }
}
