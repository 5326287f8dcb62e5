/** The view of one pattern: its marks on an object, and all that is known of it on a family. */

import { Field } from "../editor/field";
import { setNames } from "../editor/language";
import type { CallOptions } from "../engine/engine";
import { quickEngine, slowEngine } from "../engine/engines";
import type { Marks } from "../engine/protocol";
import { byId, type Child, html, inputById, note, setChildren } from "../ui/dom";
import { exportBar } from "../ui/exports";
import { math } from "../ui/math";
import { problemView } from "../ui/problems";
import { ResultArea } from "../ui/result";
import { SizeInput } from "../ui/size-input";
import type { View } from "../view";
import type { Session } from "../work/session";
import type { Work } from "../work/work";
import { Canvas } from "./canvas";
import { Facts } from "./facts";

export class PatternView implements View {
  readonly #session: Session;
  readonly #pattern = new Field("pattern-field", {
    label: "Pattern",
    placeholder: "UF*D",
    onChange: (pattern) => this.#edit({ pattern }),
  });
  readonly #family = new Field("family-field", {
    label: "Family",
    placeholder: "any path or word",
    kind: "family",
    onChange: (family) => this.#edit({ family }),
  });
  readonly #item = inputById("item");
  readonly #k = new SizeInput("k", (k) => this.#edit({ k }));
  readonly #tableSize = new SizeInput("table-size", (tableSize) => this.#edit({ tableSize }));
  readonly #sampleSize = new SizeInput("sample-size", (sampleSize) => {
    this.#session.edit({ sampleSize });
  });
  readonly #canvas = new Canvas((item) => this.#setItem(item));
  /** The problems of the three texts; and, if marking takes long, its progress. */
  readonly #status = new ResultArea(byId("pattern-status"));
  readonly #sampling = new ResultArea(byId("sampling"));
  readonly #facts = new Facts();

  constructor(session: Session) {
    this.#session = session;
    this.#item.addEventListener("input", () => this.#edit({ item: this.#item.value }));
    byId("sample").addEventListener("click", () => this.#sample());
    const files = () => quickEngine.call("picture", this.#request);
    byId("picture-exports").append(
      exportBar(
        "the picture",
        { label: "SVG", fileName: "picture.svg", text: async () => (await files()).svg },
        { label: "TikZ", fileName: "picture.tex", text: async () => (await files()).tikz },
      ),
    );
  }

  load(): void {
    const { work } = this.#session;
    this.#pattern.set(work.pattern);
    this.#family.set(work.family);
    this.#item.value = work.item;
    this.#k.set(work.k);
    this.#tableSize.set(work.tableSize);
    this.#sampleSize.set(work.sampleSize);
  }

  show(): void {
    this.#refresh();
    // A failure of the engine is reported with the marks.
    quickEngine.call("names", { file: this.#session.work.file }).then(setNames, () => {});
  }

  hide(): void {
    this.#status.show();
    this.#sampling.show();
    this.#facts.abandon();
  }

  get #request() {
    const { file, family, pattern, item, k } = this.#session.work;
    return { file, family, pattern, item, k };
  }

  #edit(changes: Partial<Work>): void {
    this.#session.edit(changes);
    this.#refresh();
  }

  #setItem(item: string): void {
    this.#item.value = item;
    this.#edit({ item });
  }

  #sample(): void {
    const { file, family, sampleSize, k } = this.#session.work;
    if (!family.trim()) {
      this.#sampling.show(note("Name a family to sample from."));
      return;
    }
    void this.#sampling.run(async (options) => {
      this.#setItem(await quickEngine.call("sample", { file, family, n: sampleSize, k }, options));
      return [];
    });
  }

  #refresh(): void {
    byId("pattern-view").classList.add("stale");
    this.#sampling.show();
    this.#facts.withdrawOutdated(this.#session.work);
    void this.#status.run((options) => this.#mark(options));
  }

  async #mark(options: CallOptions): Promise<Child[]> {
    const request = this.#request;
    if (!quickEngine.isReady) {
      void this.#sketch(options.signal);
    }
    try {
      const marks = await quickEngine.call("mark", request, options);
      this.#showMarks(marks, false);
      this.#pattern.underline(marks.problems.pattern);
      this.#family.underline(marks.problems.family);
      byId("k-label").hidden = !marks.needs_k;
      this.#facts.update(this.#session.work, marks);
      return Object.values(marks.problems).flat().map(problemView);
    } catch (error) {
      if (!options.signal?.aborted) {
        this.#facts.abandon();
      }
      throw error;
    }
  }

  /** Show marks that need no large library, unless the true ones come first. */
  async #sketch(signal: AbortSignal | undefined): Promise<void> {
    const { pattern, item } = this.#request;
    const marks = await slowEngine.call("sketch", { pattern, item }, { signal }).catch(() => null);
    if (marks && !signal?.aborted) {
      this.#showMarks(marks, true);
    }
  }

  #showMarks(marks: Marks, isSketch: boolean): void {
    const view = byId("pattern-view");
    view.classList.remove("stale");
    view.dataset.marks = isSketch ? "sketched" : "final";
    this.#canvas.show(marks);
    // A value, such as that of n, may depend on the family that a sketch does without.
    const lacksFamily = isSketch && this.#session.work.family.trim() !== "";
    byId("sketch-note").hidden = !lacksFamily;
    const hasValue = marks.value !== null && !lacksFamily;
    setChildren(byId("value"), ...(hasValue ? [math(`${marks.latex} = {}`), marks.value] : []));
    const terms = marks.terms.map(({ latex, words }) => html("p", {}, math(latex), `: ${words}.`));
    setChildren(byId("words"), ...terms);
  }
}
