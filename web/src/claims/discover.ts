/** The form that asks for an identity or a bijection. */

import { Field } from "../editor/field";
import { slowEngine } from "../engine/engines";
import type { Question } from "../engine/protocol";
import { button, byId, html, note, scroller } from "../ui/dom";
import { ResultArea } from "../ui/result";
import type { Session } from "../work/session";

export class DiscoverForm {
  readonly #result = new ResultArea(byId("discovery"));
  readonly #statistic = new Field("discover-statistic", {
    label: "Statistic or equidistribution",
    placeholder: "deutsch(UDU)",
    onChange: () => this.reset(),
    onEnter: () => this.#discover(),
  });
  readonly #family = new Field("discover-family", {
    label: "Family to discover on",
    placeholder: "family",
    kind: "family",
    onChange: () => this.reset(),
    onEnter: () => this.#discover(),
  });
  #suggested: Question | undefined;
  #definitions = "";

  constructor(
    readonly session: Session,
    readonly onInsert: (text: string) => void,
  ) {
    byId("discover").addEventListener("click", () => this.#discover());
  }

  reset(): void {
    this.#result.show();
  }

  /** A result is withdrawn when the definitions that it was found with have changed. */
  setDefinitions(definitions: string): void {
    if (definitions !== this.#definitions) {
      this.#definitions = definitions;
      this.reset();
    }
  }

  /** Fill in the question of the statement that the cursor has moved to. */
  suggest(question: Question): void {
    const isSearching = this.#result.element.ariaBusy === "true";
    if (JSON.stringify(question) !== JSON.stringify(this.#suggested) && !isSearching) {
      this.#suggested = question;
      this.#statistic.set(question.statistic);
      this.#family.set(question.family);
      this.reset();
    }
  }

  #discover(): void {
    const request = {
      file: this.session.work.file,
      statistic: this.#statistic.text,
      family: this.#family.text,
    };
    void this.#result.run(async (options) => {
      const { is_found, text } = await slowEngine.call("discover", request, options);
      if (!is_found) {
        return [note(text.replace(/^# /gm, ""))];
      }
      const insert = () => {
        this.reset();
        this.onInsert(text);
      };
      return [
        scroller("What was found", html("pre", {}, text)),
        button("Insert into the file", insert, { class: "primary" }),
      ];
    });
  }
}
