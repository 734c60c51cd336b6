import assert from "node:assert/strict";
import { join } from "node:path";

import axe from "axe-core";
import type { Page } from "playwright-core";

export const desktop = { width: 1280, height: 800 };
const phone = { width: 375, height: 740 };

/**
 * Fails if the page has a serious accessibility violation, too little contrast in dark mode, or is wider than a phone.
 * If SCREENSHOTS names a folder, it also saves screenshots of the page there.
 */
export async function inspect(page: Page, name: string) {
  await page.waitForLoadState();
  await page.evaluate(axe.source);
  assert.deepEqual(await faults(page, {}), [], `${name} is not accessible`);
  await photograph(page, `${name}.desktop`);

  await page.emulateMedia({ colorScheme: "dark" });
  await page.setViewportSize(phone);
  assert.deepEqual(await faults(page, { runOnly: ["color-contrast"] }), [], `${name} is hard to read in the dark`);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), phone.width, `${name} is wider than a phone`);
  await photograph(page, `${name}.phone`);

  await page.emulateMedia({ colorScheme: "light" });
  await page.setViewportSize(desktop);
}

async function faults(page: Page, options: axe.RunOptions) {
  const violations = await page.evaluate(async (options) => {
    const results = await (window as unknown as { axe: typeof axe }).axe.run({ ...options, resultTypes: ["violations"] });
    return results.violations;
  }, options);
  return violations
    .filter(({ impact }) => impact === "serious" || impact === "critical")
    .flatMap(({ id, nodes }) => nodes.map(({ html, failureSummary }) => `${id}: ${html} ${failureSummary}`));
}

async function photograph(page: Page, name: string) {
  const folder = process.env.SCREENSHOTS;
  if (folder) await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true });
}
