import { type Diagnostic, setDiagnostics } from "@codemirror/lint";
import type { EditorView } from "@codemirror/view";
import type { PlacedProblem } from "../engine/protocol";

/** Underline these problems, and no others. Pointing at one shows its cause and its fix. */
export function underline(view: EditorView, problems: PlacedProblem[]): void {
  const { length } = view.state.doc;
  const diagnostics = problems.map(
    ({ start, end, severity, cause, fix }): Diagnostic => ({
      from: Math.min(start, length),
      to: Math.min(end, length),
      severity,
      message: fix ? `${cause}\nFix: ${fix}` : cause,
    }),
  );
  view.dispatch(setDiagnostics(view.state, diagnostics));
}
