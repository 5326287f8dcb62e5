import { expect } from "@playwright/test";
import { downloaded, field, latexIn, open, press, test } from "./support";

test("a family of the user's is surveyed, and its formulas are typeset", async ({ app }) => {
  const file = "family mine = dyck";
  await open(app, {
    view: "survey",
    file,
    surveyFamily: "mine",
    surveyMap: "deutsch",
    surveyLength: 1,
  });
  await press(app, "Survey");
  await expect(app.locator("#survey summary")).toHaveCount(1, { timeout: 180_000 });
  await expect(latexIn(app, "#survey .series").first()).toContainText("\\sqrt{1 - 4 x}");
  await expect(app.locator("#survey .remarks").last()).toContainText("deutsch");
  await expect(app.getByRole("link").first()).toHaveAttribute("href", /oeis.org.*1,2,5,14,42/);
  await expect(app.locator(".katex-error")).toHaveCount(0);
  expect(await downloaded(app, "Download the survey as .pat")).toContain(file);

  await field(app, "Family to survey").fill("motzkin");
  await expect(app.locator("#survey .series")).toHaveCount(0);
});
