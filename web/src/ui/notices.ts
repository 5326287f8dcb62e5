/** Messages that belong to the whole page. */

import { button, byId, html, setChildren } from "./dom";

const ANNOUNCEMENT_MS = 4000;
let timer: number | undefined;

/** Say something in passing. */
export function announce(message: string): void {
  const toast = byId("toast");
  toast.textContent = message;
  window.clearTimeout(timer);
  timer = window.setTimeout(() => toast.replaceChildren(), ANNOUNCEMENT_MS);
}

/** Say what has gone wrong. It stays until it is dismissed. */
export function complain(message: string): void {
  const banner = byId("banner");
  const dismiss = button("Dismiss", () => banner.replaceChildren());
  setChildren(banner, html("span", {}, message), dismiss);
}
