/** The page's engines. There are several, so that long work never holds up a keystroke. */

import { Engine } from "./engine";

/** For tables, series, verdicts and searches. It starts first, and sketches the first marks. */
export const slowEngine = new Engine();

/** For what is done at each keystroke. It leaves the processor to the first marks. */
export const quickEngine = new Engine(slowEngine.call("sketch", { pattern: "U", item: "U" }));

/** For surveys, which may go on while the other views are used. */
export const surveyEngine = new Engine();
