/** One of the page's three views. */
export interface View {
  /** Fill the fields from the session, in which other work has been opened. */
  load(): void;
  /** The view has come into sight, so its results must be brought up to date. */
  show(): void;
  /** The view has gone out of sight, and leaves the engines to the others. */
  hide(): void;
}
