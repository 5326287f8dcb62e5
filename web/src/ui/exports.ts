/** Handing text to the user: on the clipboard, or as a file. */

import { button, html } from "./dom";
import { announce, complain } from "./notices";
import { problemOf } from "./problems";

const REVOKE_AFTER_MS = 60_000;

export interface Export {
  /** The format, as "LaTeX". */
  label: string;
  fileName: string;
  text: string | (() => Promise<string>);
}

export function saveFile(fileName: string, text: string): void {
  const url = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  html("a", { href: url, download: fileName }).click();
  window.setTimeout(() => URL.revokeObjectURL(url), REVOKE_AFTER_MS);
}

/** Copy some text, and return whether the browser allowed it. */
export async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** For each format, a button that copies it and one that downloads it. */
export function exportBar(subject: string, ...formats: Export[]): HTMLElement {
  const pairs = formats.map((format) => exportButtons(subject, format));
  return html("div", { class: "exports" }, ...pairs);
}

function exportButtons(subject: string, { label, fileName, text }: Export): HTMLElement {
  const withText = (use: (text: string) => unknown) => async () => {
    try {
      await use(typeof text === "string" ? text : await text());
    } catch (error) {
      complain(problemOf(error).cause);
    }
  };
  const copyText = withText(async (text) => {
    announce((await copy(text)) ? `Copied as ${label}.` : "Copying is not allowed: download it.");
  });
  const saveText = withText((text) => saveFile(fileName, text));
  const described = (verb: string) => {
    const description = `${verb} ${subject} as ${label}`;
    return { "aria-label": description, title: description };
  };
  return html(
    "span",
    { class: "export" },
    button(label, copyText, { class: "copy", ...described("Copy") }),
    button("", saveText, { class: "download", ...described("Download") }),
  );
}
