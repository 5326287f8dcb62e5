import { expect } from "@playwright/test";
import { downloaded, field, linkTo, open, press, test } from "./support";

// A link of version 1, which every later release must open.
const RELEASED_LINK =
  "v1=eJyrVkrLzElVslLKSS1RyE0tTixWsFUIdYvTdlHSUSpILClJLcoDyoJlgCJpibmZOZUggfySquzMPKBQZklqLlAg1M0l1CXUzc1FqRYAcGUaeQ";

test("a released link opens", async ({ app }) => {
  await app.goto(`./#${RELEASED_LINK}`);
  await expect(field(app, "Pattern")).toHaveText("mesas");
  await expect(app.locator("#picture .occurrence")).toHaveCount(2);
});

test("the shared link and the address both hold the work", async ({ app }) => {
  await open(app, { family: "dyck", item: "UUDD" });
  await field(app, "Pattern").fill("UUD");
  await press(app, "Share");
  await expect(app.locator("#toast")).toHaveText("The link is copied.");
  const link = await app.evaluate(() => navigator.clipboard.readText());
  expect(app.url()).toBe(link);
  await open(app, {});
  await app.goto(link);
  await expect(field(app, "Pattern")).toHaveText("UUD");
});

test("work survives a reload, a link and an example", async ({ page }) => {
  await page.route("**/*.wasm", () => {});
  await page.goto("./");
  await field(page, "Pattern").fill("UUUUD");
  await page.reload();
  await expect(field(page, "Pattern")).toHaveText("UUUUD");
  await open(page, { pattern: "DD" });
  await page.goBack();
  await expect(field(page, "Pattern")).toHaveText("UUUUD");
  await press(page, "Gallery");
  await page.getByRole("button", { name: "UF*D on motzkin" }).click();
  await field(page, "Path or word").fill("UD");
  await press(page, "Gallery");
  await page.getByRole("button", { name: "UUUUD on dyck" }).click();
  await expect(field(page, "Pattern")).toHaveText("UUUUD");
});

test("a damaged or oversized link gets a message, and the work stays", async ({ app }) => {
  await open(app, { pattern: "UUD" });
  const cases = [
    [linkTo({ pattern: "DDU" }).slice(0, -3), "damaged"],
    ["./#v1=%%%", "damaged"],
    [linkTo({ pattern: 7 }), "damaged"],
    [linkTo({ tableSize: -1 }), "damaged"],
    [linkTo({ file: "#".repeat(2_000_000) }), "too large"],
    [`./#v1=${"A".repeat(200_000)}`, "too large"],
    ["./#v2=AAAA", "later version"],
  ] as const;
  for (const [link, message] of cases) {
    await app.goto(link);
    await expect(app.getByRole("alert")).toContainText(message);
    await expect(field(app, "Pattern")).toHaveText("UUD");
    await press(app, "Dismiss");
  }
});

test("text from a link stays text", async ({ app }) => {
  const markup = "<b id=planted>$x$</b>";
  const file = `"${markup}": UU = DD on dyck\nimport js; js.close()`;
  await open(app, { view: "claims", file });
  await expect(app.locator(".verdict-margin .badge")).toHaveText(["proved", "error"]);
  await expect(app.locator("#claim h3")).toHaveText(markup);
  await expect(app.locator("#planted")).toHaveCount(0);
});

test("a file is opened and saved", async ({ app }) => {
  await open(app, {});
  const choose = (name: string, buffer: Buffer) =>
    app.locator("#file-chooser").setInputFiles({ name, mimeType: "text/plain", buffer });
  await choose("mine.pat", Buffer.from('\ufeff"é": UU = DD on dyck\r\n', "utf16le"));
  await expect(app.locator("#tally")).toHaveText("1 proved");
  expect(await downloaded(app, "Save")).toBe('"é": UU = DD on dyck\n');
  await choose("picture.png", Buffer.from([0x89, 0x50, 0x4e, 0x47]));
  await expect(app.getByRole("alert")).toContainText("not text");
  await press(app, "Dismiss");
});

test("every view fits a phone, and its controls have names", async ({ app }) => {
  await app.setViewportSize({ width: 360, height: 740 });
  await open(app, {
    pattern: "DD(UD)*UU",
    family: "dyck",
    item: "UD".repeat(40),
    file: "UU = UD on dyck",
  });
  await expect(app.locator("#series .badge")).toBeVisible();
  for (const name of ["Pattern", "Claims", "Survey"]) {
    await app.getByRole("tab", { name }).click();
    expect(await app.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    const unnamed = /- (button|textbox|spinbutton|img|progressbar)(:|$)/m;
    expect(await app.locator("body").ariaSnapshot()).not.toMatch(unnamed);
  }
  await app.setViewportSize({ width: 1280, height: 720 });
});
