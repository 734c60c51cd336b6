// This test uses the Playground's plain console, which shares with GraphiQL the code that passes on
// tokens, IDs and the service key.
import assert from "node:assert/strict";
import { test } from "node:test";

import { startWorld } from "./kit/world.ts";

const { server, person } = await startWorld();

test("the Playground's examples run from the top, with nothing typed but a service key", async () => {
  const { page } = await person("Ada Moreau");
  await page.route((url) => url.origin !== server.url, (route) => route.abort());
  await page.goto("/playground");
  const operations = page.getByRole("combobox", { name: "Operation" });
  const run = async (name: string) => {
    await operations.selectOption(name);
    await page.getByRole("button", { name: "Run" }).click();
    return page.locator("output", { hasNotText: "Running…" }).innerText();
  };

  assert.match(await run("BackendCheck"), /needs a service key/);
  const key = await server.command("service-key", "add", "playground", "--level", "write");
  await page.getByLabel("Service key", { exact: true }).fill(key.stdout.trim());

  const answers: Record<string, string> = {};
  for (const name of await operations.locator("option").allTextContents()) {
    answers[name] = await run(name);
    assert.deepEqual(Object.keys(JSON.parse(answers[name]) as object), ["data"], `${name}: ${answers[name]}`);
  }
  for (const [name, expected] of Object.entries({
    EnterProject: /PERSONAL_OWNER/,
    BackendCheck: /"allowed": true/,
    BackendFindAccount: /Website/,
    BackendCheckByExternalId: /"allowed": true.*"allowed": false/s,
    BackendActForJoan: /Joan.*Shop/s,
    BackendSearchOrganizations: /"region": "eu"/,
    BackendDashboardLink: /sign-in-link/,
    BackendSuspend: /SUSPENDED/,
    BackendExport: /joan@example\.com/,
  })) {
    assert.match(answers[name] ?? "", expected, name);
  }
  assert.match(await run("Me"), /Ada/, "the key is not sent with a person's operations");
});
