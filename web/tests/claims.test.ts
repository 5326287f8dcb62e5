import { writeFileSync } from "node:fs";
import { expect, type Page } from "@playwright/test";
import { downloaded, field, open, press, python, test } from "./support";

const margin = (page: Page) => page.locator(".verdict-margin .badge");
const editor = (page: Page) => field(page, "Definitions and claims");

test("a verdict opens to its proof, or to its counterexample", async ({ app }, testInfo) => {
  await open(app, { view: "claims", file: "deutsch(DU) = UU\ndeutsch(UD) = UD" });
  await expect(margin(app)).toHaveText(["proved", "refuted"]);
  await margin(app).first().click();
  await expect(app.locator(".proof")).toContainText("by induction");
  await press(app, "Certificate");
  const certificate = testInfo.outputPath("certificate.json");
  writeFileSync(certificate, await downloaded(app, "Download the certificate as JSON"));
  expect(python("-m", "patlang.recheck", certificate)).toContain("confirmed: deutsch(DU) = UU");
  await margin(app).last().click();
  await expect(app.locator(".counterexample svg.drawing")).toHaveCount(2);
});

test("errors and warnings are underlined, with their fixes", async ({ app }) => {
  await open(app, { view: "claims", file: "UU = DD on dyk\nUF+D = humps on motzkin" });
  await expect(app.locator("#editor .cm-lintRange-error")).toHaveText("dyk");
  await expect(app.locator("#editor .cm-lintRange-warning")).toHaveText("+");
  await expect(app.locator("#file-problems")).toContainText("did you mean dyck?");
  await expect(margin(app)).toHaveText(["error", "refuted"]);
});

test("names are completed, and definitions are shared by the views", async ({ app }) => {
  await open(app, { view: "claims", file: "let summits = UD\n", family: "dyck", item: "UDUD" });
  await expect(app.locator("#claim")).toContainText("Put the cursor on a claim");
  await editor(app).press("Control+End");
  await editor(app).pressSequentially("summi");
  await app.getByRole("option", { name: "summits" }).click();
  await editor(app).pressSequentially(" = peaks on dyck");
  await expect(margin(app)).toHaveText(["proved"]);
  await app.getByRole("tab", { name: "Claims" }).press("ArrowLeft");
  await field(app, "Pattern").fill("summits");
  await expect(app.locator("#picture .occurrence")).toHaveCount(2);
});

test("an edit to a definition takes the verdicts away at once", async ({ app }) => {
  await open(app, { view: "claims", file: "s = UD on dyck\nlet s = UD" });
  await expect(margin(app)).toHaveText(["proved"]);
  await editor(app).press("Control+End");
  await editor(app).press("U");
  expect(await app.locator("#claims-view .badge").allTextContents()).not.toContain("proved");
  await expect(margin(app)).toHaveText(["refuted"]);
});

test("a bijection is discovered and inserted", async ({ app }) => {
  await open(app, { view: "claims", file: "DU ~ UU on dyck" });
  await expect(field(app, "Statistic or equidistribution")).toHaveText("DU ~ UU on dyck");
  await press(app, "Discover");
  await press(app, "Insert into the file");
  await expect(editor(app)).toContainText("map phi: dyck -> dyck");
  await expect(app.locator("#tally")).toHaveText(/^[3-9] proved$/);
});

test("the paper has the same verdicts as it has natively", async ({ app }) => {
  const native: { label: string; verdict: string }[] = JSON.parse(
    python("-m", "patlang", "verify", "--json"),
  ).claims;
  await open(app, {});
  await press(app, "Gallery");
  await app.getByRole("button", { name: "The paper on faro words" }).click();
  await expect(app.locator("#claim-list button")).toHaveText(native.map(({ label }) => label));
  await expect(app.locator("#tally")).not.toContainText("waiting", { timeout: 240_000 });
  await expect(app.locator("#claim-list .badge")).toHaveText(native.map(({ verdict }) => verdict));
  await expect(app.locator("#file-problems")).toBeEmpty();
});
