/** What the tests share. Most use one page, since Python takes seconds to start. */

import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { deflateSync } from "node:zlib";
import { test as base, expect, type Locator, type Page } from "@playwright/test";
import type { Work } from "../src/work/work";

export const test = base.extend<{ app: Page }, { sharedPage: Page }>({
  sharedPage: [
    async ({ browser }, use, { project }) => {
      const context = await browser.newContext({
        baseURL: project.use.baseURL,
        permissions: ["clipboard-read", "clipboard-write"],
      });
      await use(await context.newPage());
      await context.close();
    },
    { scope: "worker" },
  ],
  /** The shared page. A test fails if it throws, or asks anything of another host. */
  app: async ({ sharedPage, baseURL }, use) => {
    const faults: string[] = [];
    const onError = (error: Error) => faults.push(error.message);
    const onRequest = (request: { url(): string }) => {
      if (!request.url().replace("blob:", "").startsWith(`${baseURL}`)) {
        faults.push(request.url());
      }
    };
    sharedPage.on("pageerror", onError).on("request", onRequest);
    await use(sharedPage);
    sharedPage.off("pageerror", onError).off("request", onRequest);
    expect(faults).toEqual([]);
  },
});

/** A link as the manual describes it, made without the page's own code. */
export function linkTo(work: Partial<Work> | Record<string, unknown>): string {
  return `./#v1=${deflateSync(JSON.stringify(work)).toString("base64url")}`;
}

let opened = 0;

/** Open some work by its link, and wait until the page has it. */
export async function open(page: Page, work: Partial<Work>): Promise<void> {
  const name = `test-${opened++}.pat`;
  await page.goto(linkTo({ name, ...work }));
  await expect(page.locator("#file-name")).toHaveText(name);
}

export function field(page: Page, name: string): Locator {
  return page.getByRole("textbox", { name, exact: true });
}

export function press(page: Page | Locator, name: string): Promise<void> {
  return page.getByRole("button", { name, exact: true }).click();
}

/** The LaTeX of the formulas within an element. */
export function latexIn(page: Page, selector: string): Locator {
  return page.locator(`${selector} annotation`);
}

/** The text of the file that a button downloads. */
export async function downloaded(page: Page, buttonName: string): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, buttonName)]);
  return readFileSync(await download.path(), "utf-8");
}

/** What this checkout's own Python prints. */
export function python(...arguments_: string[]): string {
  const interpreter = fileURLToPath(new URL("../../.venv/bin/python", import.meta.url));
  return execFileSync(interpreter, arguments_, { encoding: "utf-8" });
}
