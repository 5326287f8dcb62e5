/** An editor of one line, for a pattern, a family or a map. */

import { history, historyKeymap, standardKeymap } from "@codemirror/commands";
import { Annotation, EditorState } from "@codemirror/state";
import { EditorView, keymap, placeholder } from "@codemirror/view";
import type { PlacedProblem } from "../engine/protocol";
import { byId } from "../ui/dom";
import { patLanguage } from "./language";
import { underline } from "./underlines";

interface FieldOptions {
  label: string;
  placeholder: string;
  /** The kind of name that the text starts with, if it must be one. */
  kind?: string;
  onChange(text: string): void;
  onEnter?(): void;
}

const SET_BY_THE_PAGE = Annotation.define<true>();

/** Pasted lines are joined by spaces. */
const oneLine = EditorState.transactionFilter.of((transaction) => {
  if (transaction.newDoc.lines === 1) {
    return transaction;
  }
  const insert = transaction.newDoc.toString().replaceAll("\n", " ");
  const changes = { from: 0, to: transaction.startState.doc.length, insert };
  return { changes, selection: transaction.newSelection };
});

export class Field {
  readonly #view: EditorView;

  constructor(id: string, options: FieldOptions) {
    const enter = () => {
      options.onEnter?.();
      return true;
    };
    this.#view = new EditorView({
      parent: byId(id),
      extensions: [
        patLanguage(options.kind),
        oneLine,
        history(),
        keymap.of([{ key: "Enter", run: enter }, ...standardKeymap, ...historyKeymap]),
        placeholder(options.placeholder),
        EditorView.contentAttributes.of({ "aria-label": options.label, "aria-multiline": "false" }),
        EditorView.updateListener.of(({ docChanged, transactions }) => {
          if (docChanged && !transactions.some((change) => change.annotation(SET_BY_THE_PAGE))) {
            options.onChange(this.text);
          }
        }),
      ],
    });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** Change the text, without calling `onChange`. */
  set(text: string): void {
    const insert = text.replace(/[\r\n]/g, " ");
    if (insert !== this.text) {
      const changes = { from: 0, to: this.#view.state.doc.length, insert };
      this.#view.dispatch({ changes, annotations: SET_BY_THE_PAGE.of(true) });
    }
  }

  underline(problems: PlacedProblem[] = []): void {
    underline(this.#view, problems);
  }
}
