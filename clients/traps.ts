// Measures how quickly oversized requests are refused, for docs/limits.md. Linux only.
import assert from "node:assert/strict";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { request, type IncomingMessage } from "node:http";
import { loadavg } from "node:os";
import { text } from "node:stream/consumers";
import { test } from "node:test";
import WebSocket from "ws";
import { run, server, url } from "./server";

const rounds = 20;
const capMiB = 256;

const numbered = (count: number, each: (i: number) => string) => Array.from({ length: count }, (_, i) => each(i)).join(" ");
const doubling = numbered(40, (i) => `fragment f${i} on Query { ...f${i + 1} ...f${i + 1} }`);

const traps = {
  "40 doubling fragments": { query: `{ ...f0 } ${doubling} fragment f40 on Query { plans { key } }` },
  "20,000 fields of one name": { query: `{ plans { ${"key ".repeat(20_000)} } }` },
  "400 aliased __schema": { query: `{ ${numbered(400, (i) => `a${i}: __schema { types { fields { name } } }`)} }` },
  "300 aliased signIn": { query: `mutation { ${numbered(300, (i) => `a${i}: signIn(email: "a@example.com", password: "guess ${i}") { __typename }`)} }` },
  "a 20 MB body": { query: "{ plans { key } }", variables: { padding: "x".repeat(20 << 20) } },
};

/** Each transport sends a payload, and returns the milliseconds until it was refused, and the refusal. */
const transports: Record<string, (payload: object) => Promise<[number, string]>> = {
  async HTTP(payload) {
    const body = Buffer.from(JSON.stringify(payload));
    const start = performance.now();
    const sending = request(url, { method: "POST", agent: false, headers: { "Content-Type": "application/json" } }).end(body);
    const response = await new Promise<IncomingMessage>((resolve, reject) => sending.on("response", resolve).on("error", reject));
    const answer = await text(response);
    const took = performance.now() - start;
    sending.destroy();
    return [took, answer];
  },
  async WebSocket(payload) {
    const message = Buffer.from(JSON.stringify({ type: "subscribe", id: "1", payload }));
    // A mask of zeros lets Node skip masking the payload, which would take longer than what is
    // being measured.
    const socket = new WebSocket(url.replace("http", "ws"), "graphql-transport-ws", { generateMask: (mask) => mask.fill(0) });
    await once(socket, "open");
    socket.send(JSON.stringify({ type: "connection_init" }));
    await once(socket, "message");
    const start = performance.now();
    socket.send(message, { binary: false });
    const answer = (await Promise.race([once(socket, "message"), once(socket, "close")])).join(" ");
    const took = performance.now() - start;
    socket.terminate();
    return [took, answer];
  },
};

const peakMemory = async () => /VmHWM:\s*(.*)/.exec(await readFile(`/proc/${String(server.pid)}/status`, "utf8"))?.[1] ?? "";

/** Returns the server's CPU time so far, in milliseconds. Unlike wall-clock time, it hardly depends on other load. */
async function processorTime(): Promise<number> {
  const fields = (await readFile(`/proc/${String(server.pid)}/stat`, "utf8")).split(") ")[1]?.split(" ") ?? [];
  return (Number(fields[11]) + Number(fields[12])) * 10;
}

test(`each trap is refused within ${capMiB} MiB`, { timeout: 120_000 }, async (t) => {
  await run("prlimit", [`--pid=${String(server.pid)}`, `--data=${capMiB << 20}`]);
  t.diagnostic(`peak resident memory before: ${await peakMemory()}`);
  for (const [trap, payload] of Object.entries(traps)) {
    for (const [transport, send] of Object.entries(transports)) {
      const times: number[] = [];
      const before = await processorTime();
      let limit;
      for (let round = 0; round < rounds; round++) {
        const [took, answer] = await send(payload);
        limit = /"limit":"(\w+)"|body size limit/.exec(answer) ?? assert.fail(answer.slice(0, 200));
        times.push(took);
      }
      const [median, worst] = [rounds / 2, -1].map((i) => times.toSorted((a, b) => a - b).at(i)?.toFixed(1));
      const processor = ((await processorTime()) - before) / rounds;
      const figures = `median ${String(median)} ms, worst ${String(worst)} ms, processor ${processor} ms`;
      t.diagnostic(`${trap}, ${transport}: ${limit?.[1] ?? "bodySize"}; ${figures}`);
    }
  }
  t.diagnostic(`peak resident memory after: ${await peakMemory()}; load average ${String(loadavg()[0])}`);
});
