// These tests follow the main customer journeys from start to finish.
import assert from "node:assert/strict";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { after, test } from "node:test";

import { password, type Person } from "./kit/person.ts";
import { listen } from "./kit/server.ts";
import { startWorld } from "./kit/world.ts";

// This stands in for the operator's product. It displays what the dashboard posts to it.
const product = createServer((request, response) => {
  void text(request).then((body) => response.end(JSON.stringify({ url: request.url, referer: request.headers.referer, body })));
});
const productURL = `http://${await listen(product)}/enter`;
after(() => product.close());

const { server, person, account } = await startWorld({ PRODUCT_URL: productURL });

/** Enters a project, and returns what the token that reached the product grants. */
async function enter(who: Person, project: string) {
  await who.visit(project);
  await who.press("Enter project");
  await who.page.waitForURL(productURL);
  const { url, referer, body } = JSON.parse(await who.page.locator("pre").innerText()) as Record<string, string>;
  assert.deepEqual([url, referer], ["/enter", `${server.url}/`]);

  const payload = new URLSearchParams(body).get("token")?.split(".")[1] ?? "";
  return JSON.parse(Buffer.from(payload, "base64url").toString()) as { full_privileges: boolean; permissions: string[] };
}

test("from sign-up to a first project", async () => {
  const ada = await person("Ada Moreau");
  await ada.visit("/");
  await ada.inspect("sign-in");
  await ada.follow("Create an account");
  await ada.fill({ "Your name": ada.name, "Email address": ada.email, Password: "short" });
  await ada.press("Create account");

  assert.equal(await (await ada.field("Password")).getAttribute("aria-invalid"), "true");
  assert.equal(await (await ada.field("Your name")).inputValue(), ada.name);
  await ada.inspect("sign-up");
  await ada.fill({ Password: password });
  await ada.press("Create account");
  await ada.sees("No projects here yet");
  await ada.inspect("projects-empty");

  await ada.openMail("/verify-email");
  await ada.inspect("verify-email");
  await ada.press("Verify address");
  await ada.press("Create the first project");
  await ada.page.keyboard.type("Website");
  await ada.page.keyboard.press("Enter");
  await ada.sees("The project is ready.");
  assert.equal((await enter(ada, ada.path)).full_privileges, true);
});

test("an invitation brings in people with and without an account", async () => {
  const [bruno, chiara, dev] = await Promise.all([account("Bruno Keller"), account("Chiara Conti"), person("Dev Anand")]);
  const acme = await bruno.createOrganization("Acme");
  await bruno.follow("Members");
  await bruno.sees("Add a second Owner.");
  await bruno.invite(chiara, "Owner");
  await bruno.invite(dev, "Viewer");
  await bruno.sees("2 pending invitations");
  await bruno.inspect("members-pending");

  await chiara.signOut();
  await chiara.openMail("/invitation");
  await chiara.follow("Sign in to accept");
  await chiara.signIn();
  await chiara.press("Accept invitation");
  await chiara.page.waitForURL(`${acme}/projects`);

  await dev.openMail("/invitation");
  await dev.inspect("invitation");
  await dev.fill({ "Your name": dev.name, "Choose a password": password });
  await dev.press("Create account and accept");
  await dev.follow("Members");
  await dev.sees("3 members");
  assert.deepEqual(await dev.buttons(), ["Search", "Leave the organization"]);
});

test("a collaborator's role takes precedence, both ways", async () => {
  const [elif, femi, greta] = await Promise.all([account("Elif Demir"), person("Femi Adeyemi"), person("Greta Lind")]);
  const studio = await elif.createOrganization("Studio");
  const shop = await elif.createProject(studio, "Shop");
  await elif.addMember(studio, femi, "Owner");
  await elif.addMember(studio, greta, "Viewer");
  assert.equal((await enter(femi, shop)).full_privileges, true);
  await greta.visit(shop);
  assert.deepEqual(await greta.buttons(), []);

  await elif.visit(`${shop}/collaborators`);
  await elif.invite(femi, "Read-only");
  await elif.sees("This role will take precedence");
  await elif.inspect("precedence");
  await elif.press("Cancel");
  assert.equal(await (await elif.field("Email address")).inputValue(), femi.email);
  await elif.press("Invite");
  await elif.press("Invite as Read-only");
  await elif.invite(greta, "Admin");
  await elif.press("Invite as Admin");
  await femi.acceptInvitation();
  await greta.acceptInvitation();

  const owner = await enter(femi, shop);
  assert.deepEqual([owner.full_privileges, owner.permissions], [false, ["content:read"]]);
  assert.equal((await enter(greta, shop)).full_privileges, true);
  await elif.visit(`${shop}/collaborators`);
  await elif.inspect("collaborators");
  await elif.follow("Access");
  await elif.page.getByRole("row", { name: /Femi Adeyemi.*Read-only/ }).waitFor();
  await elif.inspect("project");
});

test("an Owner upgrades, and a Viewer downloads the invoice", async () => {
  const [hana, ivo] = await Promise.all([account("Hana Sato"), person("Ivo Petrov")]);
  const labs = await hana.createOrganization("Labs");
  await hana.addMember(labs, ivo, "Viewer");
  await hana.follow("Billing");
  await hana.follow("Choose Professional");
  await hana.follow("Add details");
  await hana.fill({ "Postal address": "Via Roma 1\n20121 Milano", Country: "Italy" });
  await hana.inspect("billing-details");
  await hana.press("Save details");
  await hana.press("Add card");
  await hana.press("Save card");
  await hana.sees("Visa ending in 4242");
  await hana.inspect("plan");
  await hana.press("Pay €199 and change plan");
  await hana.sees("You are on Professional.");
  await hana.inspect("billing");

  await ivo.follow("Billing");
  await ivo.sees("Spend by month");
  assert.deepEqual(await ivo.buttons(), []);
  assert.equal(await ivo.page.getByRole("link", { name: /Choose|Change|details/ }).count(), 0);
  assert.equal((await ivo.download(/^PDF/)).subarray(0, 5).toString(), "%PDF-");
});

test("a personal account's projects move to a new organization", async () => {
  const jonas = await account("Jonas Weber");
  const blog = await jonas.createProject("/account", "Blog");
  await jonas.follow("Edit account");
  await jonas.inspect("account");
  await jonas.follow("Move projects and billing information to a new organization");
  await jonas.fill({ "Organization name": "Weber & Co" });
  await jonas.inspect("convert");
  await jonas.press("Move to the new organization");

  await jonas.follow("Blog");
  await jonas.sees("Owned by Weber & Co");
  assert.equal(jonas.path, blog);
  await jonas.page.getByText("Switch scope:").locator("..").click();
  await jonas.inspect("scope-selector");
  await jonas.follow("Jonas Weber");
  await jonas.sees("No projects here yet");
});

test("the last Owner can leave only after naming another", async () => {
  const [kira, luca] = await Promise.all([account("Kira Novak"), person("Luca Bruni")]);
  const guild = await kira.createOrganization("Guild");
  await kira.addMember(guild, luca, "Viewer");
  await kira.visit(`${guild}/members`);
  await kira.confirm("Leave the organization");
  await kira.page.getByRole("dialog").getByRole("alert").getByText(/only owner/i).waitFor();
  await kira.inspect("last-owner");
  await kira.press("Cancel");

  await kira.confirm("Change role : Luca Bruni", { "New role": "Owner" });
  await kira.confirm("Leave the organization");
  await kira.sees("You left Guild.");
  await kira.visit(`${guild}/members`);
  await kira.sees("There is nothing here");
  await kira.inspect("not-found");
});

test("a lost second factor is reset by an Owner", async () => {
  const [mara, nils] = await Promise.all([account("Mara Silva"), person("Nils Berg")]);
  await mara.addMember(await mara.createOrganization("Harbor"), nils, "Viewer");
  const [backupCode = ""] = await nils.turnOnTwoFactor((step) => nils.inspect(step));

  await nils.signOut();
  await nils.signIn();
  await nils.fill({ "Authentication Code": "12345" });
  await nils.press("Verify");
  await nils.inspect("code");
  await nils.follow("Lost access to two-factor authentication");
  await nils.fill({ "Backup code": backupCode });
  await nils.press("Sign in with a backup code");

  await nils.signOut();
  await nils.signIn();
  await nils.follow("Lost access to two-factor authentication");
  await nils.inspect("lost-access");
  await nils.press("Request 2FA reset");
  await nils.sees("The Owners of Harbor have been asked");

  await mara.openMail("/two-factor-reset");
  await mara.inspect("members-reset");
  await mara.confirm("Accept : Nils Berg");
  await mara.sees("Their two-factor authentication is off");

  await nils.follow("Back to sign-in");
  await nils.signIn();
  await nils.page.waitForURL("/account/projects");
});

test("an Owner without a second factor can rename a project, but not lift its requirement", async () => {
  const [sana, tomas] = await Promise.all([account("Sana Iqbal"), person("Tomas Novak")]);
  const vault = await sana.createOrganization("Vault");
  const ledger = await sana.createProject(vault, "Ledger");
  await sana.addMember(vault, tomas, "Owner");
  await sana.turnOnTwoFactor();
  await sana.visit(`${ledger}/settings`);
  await sana.page.getByLabel("Require two-factor authentication").check();
  await sana.press("Save");
  await sana.sees("requires two-factor authentication");

  await tomas.visit(`${ledger}/settings`);
  await tomas.sees("To lift that, first turn on your own.");
  await tomas.inspect("project-settings-without-two-factor");
  await tomas.fill({ "Project name": "Books" });
  await tomas.press("Save");
  await tomas.page.getByRole("heading", { name: "Books" }).waitFor();
  await tomas.sees("This project requires two-factor authentication.");
});

test("a name like <script> stays text", async () => {
  const markup = `<script>alert(1)</script><img src=x>"'`;
  const olga = await account(`Olga ${markup}`);
  const organization = await olga.createOrganization(markup);
  const project = await olga.createProject(organization, markup);

  for (const path of [project, `${project}/settings`, ...["projects", "members", "access-review", "audit-log"].map((tab) => `${organization}/${tab}`)]) {
    await olga.visit(path);
    await olga.sees(markup);
    assert.equal(await olga.page.locator("body script, img[src=x]").count(), 0, path);
  }
});
