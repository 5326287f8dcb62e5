/** The editor of the .pat file, with a margin of verdicts. */

import { acceptCompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, insertNewline } from "@codemirror/commands";
import { lintKeymap } from "@codemirror/lint";
import { EditorState, type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import {
  EditorView,
  GutterMarker,
  gutter,
  highlightActiveLine,
  keymap,
  lineNumbers,
  placeholder,
} from "@codemirror/view";
import { patLanguage } from "../editor/language";
import { underline } from "../editor/underlines";
import type { PlacedProblem } from "../engine/protocol";
import { byId } from "../ui/dom";
import { badge } from "../ui/series";

export interface MarginNote {
  start: number;
  word: string;
  kind: string;
}

interface EditorEvents {
  onEdit(text: string): void;
  onMove(): void;
  /** The user asks to see what is behind the verdict of the claim at the cursor. */
  onOpen(): void;
}

class VerdictMarker extends GutterMarker {
  constructor(readonly note: MarginNote) {
    super();
  }

  override eq({ note }: VerdictMarker): boolean {
    return note.word === this.note.word && note.kind === this.note.kind;
  }

  override toDOM(): Node {
    return badge(this.note.word, this.note.kind);
  }
}

const setNotes = StateEffect.define<MarginNote[]>();

/** Any edit may change the meaning of any claim, so it empties the margin. */
const margin = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty,
  update(markers, transaction) {
    const notes = transaction.effects.find((effect) => effect.is(setNotes))?.value;
    if (notes) {
      return RangeSet.of(
        notes.map((note: MarginNote) => new VerdictMarker(note).range(note.start)),
      );
    }
    return transaction.docChanged ? RangeSet.empty : markers;
  },
});

export class ClaimsEditor {
  readonly #view = new EditorView({ parent: byId("editor") });
  readonly #extensions: Extension;

  constructor(events: EditorEvents) {
    const open = () => {
      events.onOpen();
      return true;
    };
    this.#extensions = [
      patLanguage(),
      history(),
      lineNumbers(),
      highlightActiveLine(),
      EditorView.lineWrapping,
      placeholder("UU = DD on dyck"),
      margin,
      gutter({
        class: "verdict-margin",
        side: "after",
        markers: (view) => view.state.field(margin),
        domEventHandlers: {
          click: (view, line) => {
            view.dispatch({ selection: { anchor: line.from } });
            return open();
          },
        },
      }),
      keymap.of([
        { key: "Mod-Enter", run: open },
        { key: "Tab", run: acceptCompletion },
        // An indented line may continue the statement above, so none is indented unasked.
        { key: "Enter", run: insertNewline },
        ...defaultKeymap,
        ...historyKeymap,
        ...lintKeymap,
      ]),
      EditorView.contentAttributes.of({ "aria-label": "Definitions and claims" }),
      EditorView.updateListener.of((update) => {
        if (update.docChanged) {
          events.onEdit(update.state.doc.toString());
        } else if (update.selectionSet) {
          events.onMove();
        }
      }),
    ];
  }

  get cursor(): number {
    return this.#view.state.selection.main.head;
  }

  /** Start afresh on a text, with nothing to undo. */
  load(text: string): void {
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
    this.#view.scrollDOM.scrollTop = 0;
  }

  lineAt(position: number): number {
    return this.#view.state.doc.lineAt(position).number;
  }

  moveTo(position: number): void {
    const scroll = EditorView.scrollIntoView(position, { y: "center" });
    this.#view.dispatch({ selection: { anchor: position }, effects: scroll });
  }

  /** Add a paragraph at the end of the file, and put the cursor at its start. */
  append(text: string): void {
    const { doc } = this.#view.state;
    const gap = doc.line(doc.lines).length > 0 ? "\n\n" : "\n";
    this.#view.dispatch({ changes: { from: doc.length, insert: `${gap}${text}\n` } });
    this.moveTo(doc.length + gap.length);
    this.#view.focus();
  }

  showVerdicts(notes: MarginNote[]): void {
    this.#view.dispatch({ effects: setNotes.of(notes) });
  }

  underline(problems: PlacedProblem[]): void {
    underline(this.#view, problems);
  }
}
