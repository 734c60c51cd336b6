import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { after, afterEach } from "node:test";

import { chromium } from "playwright-core";

import { desktop } from "./inspect.ts";
import { Person } from "./person.ts";
import { startServer } from "./server.ts";

function findChromium() {
  const found = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  assert.ok(found, "Install Chromium, so that it is on the PATH.");
  return found;
}

/** Starts a server and a browser for one file's tests. A script error or a CSP violation fails the test. */
export async function startWorld(settings: Record<string, string> = {}) {
  const executablePath = findChromium();
  const [server, browser] = await Promise.all([startServer(settings), chromium.launch({ executablePath })]);
  const complaints: string[] = [];

  afterEach(async () => {
    await Promise.all(browser.contexts().map((context) => context.close()));
    assert.deepEqual(complaints.splice(0), []);
  });
  after(() => Promise.all([browser.close(), server.stop()]));

  /** Returns a new person without an account. Their email address is made from the first word of their name. */
  async function person(name: string, options: { javaScriptEnabled?: boolean } = {}) {
    const page = await (await browser.newContext({ baseURL: server.url, viewport: desktop, ...options })).newPage();
    page.setDefaultTimeout(15_000);
    page.on("pageerror", (error) => complaints.push(error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) complaints.push(message.text());
    });
    page.on("response", (response) => {
      if (response.status() >= 500) complaints.push(`${response.status()} from ${response.url()}`);
    });
    return new Person(server, page, name, `${name.split(" ")[0]?.toLowerCase()}@example.com`);
  }

  return { server, person, account: async (name: string) => (await person(name)).signUp() };
}
