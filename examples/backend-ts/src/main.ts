// An example of a product's API on Orgdeck, with the same routes as the one in Go. docs/backend.md
// explains it task by task.
import type { AddressInfo } from "node:net";
import express from "express";
import { signedIn } from "./app";
import { requirePermission } from "./check";
import { requireFeature, requireToken } from "./guard";
import { invite, mirrorAll, openDashboard } from "./mirror";
import { fail } from "./orgdeck";
import { pages } from "./pages";
import { deleteUser, exportData } from "./privacy";
import { port } from "./settings";
import { keepStream } from "./streams";
import { receiveWebhook } from "./webhook";

const app = express();
const rawBody = express.raw({ type: () => true, limit: "1mb" });

// These routes are for people who sign in to Orgdeck, and send a project token.
const projects = pages("project");
app.get("/projects/:project/page", requireToken("content:read"), projects.read);
app.put("/projects/:project/page", requireToken("content:edit"), rawBody, projects.edit);
app.get("/projects/:project/export", requireToken("content:read"), requireFeature("exports"), projects.read);
app.get("/projects/:project/edits", requireToken("content:read"), keepStream("content:read"), projects.watch);
app.post("/webhooks", rawBody, receiveWebhook);

// These are for a product that keeps its own sign-in, and calls its projects sites.
const sites = pages("site");
await mirrorAll();
app.get("/sites/:site/page", signedIn, requirePermission("content:read"), sites.read);
app.put("/sites/:site/page", signedIn, requirePermission("content:edit"), rawBody, sites.edit);
app.post("/invitations", signedIn, express.urlencoded(), invite);
app.get("/dashboard", signedIn, openDashboard);
app.get("/me/data", signedIn, exportData);
app.delete("/me", signedIn, deleteUser);

app.use(fail);
const server = app.listen(port, "127.0.0.1", (error) => {
  if (error) throw error;
  console.log(`serving http://127.0.0.1:${(server.address() as AddressInfo).port}`);
});
