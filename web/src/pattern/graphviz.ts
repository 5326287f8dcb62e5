/** A worker that turns one graph in DOT into SVG. */

import { instance } from "@viz-js/viz";

self.addEventListener("message", (event: MessageEvent<string>) => {
  instance()
    .then((graphviz) => self.postMessage(graphviz.renderString(event.data, { format: "svg" })))
    .catch(reportError);
});
