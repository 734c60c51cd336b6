import assert from "node:assert/strict";
import { execFile, spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { createServer, type AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";

export const run = promisify(execFile);

const binary = process.env.ORGDECK_BIN ?? assert.fail("Set ORGDECK_BIN to the path of an orgdeck binary.");

export const folder = await mkdtemp(join(tmpdir(), "orgdeck-clients-"));
export const secretKey = randomUUID();
export const allowedOrigin = "https://app.example.com";
export const origin = `http://127.0.0.1:${await freePort()}`;
export const url = `${origin}/graphql`;

// The server inherits no other environment variables, so that it never touches a real database or
// mailbox.
const env = {
  PATH: process.env.PATH,
  HOME: process.env.HOME,
  DATA_DIR: join(folder, "data"),
  LISTEN_ADDR: new URL(origin).host,
  SECRET_KEY: secretKey,
  CORS_ORIGINS: allowedOrigin,
};

export const server = spawn(binary, { env });
const exited = once(server, "exit");
let log = "";
for (const output of [server.stdout, server.stderr]) output.on("data", (chunk: Buffer) => (log += chunk.toString()));
process.on("exit", () => server.kill());
after(async () => {
  server.kill();
  await exited;
  await rm(folder, { recursive: true, force: true });
});
await eventually("the server to be ready", async () => (await fetch(`${origin}/readyz`).catch(() => undefined))?.ok || undefined);

async function freePort(): Promise<number> {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const { port } = listener.address() as AddressInfo;
  await once(listener.close(), "close");
  return port;
}

export async function eventually<T>(what: string, find: () => Promise<T | undefined> | T | undefined): Promise<T> {
  for (const deadline = Date.now() + 60_000; Date.now() < deadline && server.exitCode === null; ) {
    const found = await find();
    if (found !== undefined) return found;
    await sleep(50);
  }
  assert.fail(`Gave up waiting for ${what}. The server said:\n${log}`);
}

/** Runs a command beside the server, and returns what it prints. */
export async function orgdeck(...args: string[]): Promise<string> {
  return (await run(binary, args, { env })).stdout;
}

export interface Tokens {
  accessToken: string;
  refreshToken: string;
}

/** Runs an operation that must succeed, and returns its only root field. */
export async function call<T>(as: Tokens | undefined, query: string, variables: object = {}): Promise<T> {
  const response = await fetch(url, {
    method: "POST",
    headers: { "Content-Type": "application/json", ...(as && bearer(as)) },
    body: JSON.stringify({ query, variables }),
  });
  const { data, errors } = (await response.json()) as { data: Record<string, T>; errors?: unknown };
  assert.equal(errors, undefined);
  return Object.values(data)[0] as T;
}

export const bearer = (tokens: Tokens) => ({ Authorization: `Bearer ${tokens.accessToken}` });

export interface Person extends Tokens {
  id: string;
  email: string;
}

export async function signUp(name: string): Promise<Person> {
  const email = `${randomUUID()}@example.com`;
  const tokens = await call<Tokens>(
    undefined,
    `mutation($email: String!, $password: String!, $name: String!) {
      signUp(email: $email, password: $password, name: $name) { accessToken refreshToken } }`,
    { email, password: randomUUID(), name },
  );
  const link = await eventually("a verification link", () => new RegExp(`to=${email} .*token=([\\w-]+)`).exec(log) ?? undefined);
  await call(tokens, "mutation($token: String!) { verifyEmail(token: $token) }", { token: link[1] });
  return { ...tokens, email, ...(await call<{ id: string }>(tokens, "{ me { id } }")) };
}

export async function createProject(owner: Person): Promise<string> {
  const query = `mutation($id: ID!) { createProject(scopeId: $id, name: "Website") { id } }`;
  return (await call<{ id: string }>(owner, query, { id: owner.id })).id;
}

/** Creates an organization with the owner and the given number of viewers, and returns its slug. */
export async function createOrganization(owner: Person, viewers: number): Promise<string> {
  const slug = `acme-${randomUUID().slice(0, 8)}`;
  const rows = Array.from({ length: viewers }, (_, i) => `Acme,${slug},,${slug}-${i}@example.com,Viewer ${i},viewer`);
  const file = join(folder, `${slug}.csv`);
  await writeFile(file, ["organization,slug,project,email,name,role", `Acme,${slug},,${owner.email},Ada,owner`, ...rows].join("\n"));
  await orgdeck("import", file);
  return slug;
}
