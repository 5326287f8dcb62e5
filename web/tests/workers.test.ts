import { expect } from "@playwright/test";
import { field, open, press, test } from "./support";

// It takes minutes to count this on every permutation of this size.
const SLOW = { pattern: "1-3-2-4", family: "permutations", item: "1324", tableSize: 11 };

test("patterns are marked before the large libraries have come", async ({ page }) => {
  let isOffline = true;
  const { promise: isAsked, resolve } = deferred();
  await page.route("**/numerics-*.zip", async (route) => {
    await isAsked;
    await (isOffline ? route.abort() : route.continue());
  });
  await page.goto("./");
  await expect(page.locator(".occurrence")).toHaveCount(2);
  await expect(page.locator("#loading")).toContainText(/Downloading NumPy and FLINT\s*0.0 of/);
  await field(page, "Pattern").fill("UDU");
  await expect(page.locator(".occurrence")).toHaveCount(3);

  resolve();
  await expect(page.locator("#pattern-status")).toContainText("could not be downloaded");
  isOffline = false;
  await press(page, "Try again");
  await expect(page.locator("#pattern-view")).toHaveAttribute("data-marks", "final");
});

test("long work shows progress, holds up no keystroke, and can be stopped", async ({ app }) => {
  await open(app, SLOW);
  await expect(app.locator("#distribution progress")).toHaveAttribute("value");
  await field(app, "Path or word").fill("13245");
  await expect(app.locator("#picture .occurrence")).toHaveCount(2);
  await press(app.locator("#series"), "Stop");
  await press(app.locator("#distribution"), "Stop");
  await expect(app.locator("#distribution")).toContainText("Stopped.");
  await app.getByRole("spinbutton", { name: "Size of the distribution" }).fill("4");
  await expect(app.locator("#distribution tr").last()).toHaveText("4231");
});

test("work for older text gives way to the newer", async ({ app }) => {
  await open(app, SLOW);
  await expect(app.locator("#distribution progress")).toHaveAttribute("value");
  await open(app, { pattern: "UD", family: "dyck", tableSize: 3 });
  await expect(app.locator("#distribution tr").last()).toHaveText("3131");
});

test("a worker that dies is replaced, and nothing is lost", async ({ app }) => {
  await open(app, { view: "claims", file: "UU = DD on dyck" });
  await expect(app.locator("#tally")).toHaveText("1 proved");
  for (const worker of app.workers()) {
    await worker.evaluate(() => void setTimeout(() => self.close()));
  }
  await field(app, "Definitions and claims").press("Control+End");
  await app.keyboard.insertText("\nUU = UD on dyck");
  await expect(app.locator("#tally")).toHaveText("1 proved, 1 refuted");
});

function deferred(): { promise: Promise<void>; resolve: () => void } {
  let resolve = () => {};
  const promise = new Promise<void>((settle) => {
    resolve = settle;
  });
  return { promise, resolve };
}
