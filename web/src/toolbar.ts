/** The buttons that open, save and share the work, and that choose light or dark. */

import { byId, inputById } from "./ui/dom";
import { copy, saveFile } from "./ui/exports";
import { announce, complain } from "./ui/notices";
import { problemOf } from "./ui/problems";
import { readPatFile } from "./work/files";
import type { Session } from "./work/session";

const THEME_KEY = "patlang.theme";

export function setUpToolbar(session: Session): void {
  const chooser = inputById("file-chooser");
  byId("open-file").addEventListener("click", () => chooser.click());
  chooser.addEventListener("change", async () => {
    const [chosen] = chooser.files ?? [];
    try {
      if (chosen) {
        const file = await readPatFile(chosen);
        await session.open({ ...session.work, view: "claims", name: chosen.name, file });
      }
    } catch (error) {
      complain(problemOf(error).cause);
    }
    chooser.value = "";
  });

  byId("save-file").addEventListener("click", () => {
    // A link may give any name, and must not choose what kind of file is saved.
    saveFile(`${session.work.name.replace(/\.pat$/, "")}.pat`, session.work.file);
  });

  byId("share").addEventListener("click", async () => {
    const link = await session.link();
    if (!link) {
      complain("This work is too large for a link. Save it, and send the file.");
    } else {
      announce((await copy(link)) ? "The link is copied." : "Copy the link from the address bar.");
    }
  });

  setUpTheme();
}

/** The theme is the system's until the user chooses one. */
function setUpTheme(): void {
  const { dataset } = document.documentElement;
  const systemIsDark = window.matchMedia("(prefers-color-scheme: dark)");
  try {
    dataset.theme = localStorage.getItem(THEME_KEY) ?? "";
  } catch {
    // Storage is forbidden.
  }
  byId("theme").addEventListener("click", () => {
    const isDark = dataset.theme ? dataset.theme === "dark" : systemIsDark.matches;
    dataset.theme = isDark ? "light" : "dark";
    try {
      localStorage.setItem(THEME_KEY, dataset.theme);
    } catch {
      // The choice then lasts until the page is left.
    }
  });
}
