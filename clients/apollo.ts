import assert from "node:assert/strict";
import { createHash, hkdfSync } from "node:crypto";
import { test } from "node:test";
import { ApolloClient, gql, HttpLink, InMemoryCache, type TypedDocumentNode } from "@apollo/client";
import { PersistedQueryLink } from "@apollo/client/link/persisted-queries";
import { decodeJwt, decodeProtectedHeader, SignJWT, type JWTHeaderParameters } from "jose";
import { connect } from "../examples/frontend/src/client";
import { call, createOrganization, createProject, eventually, origin, secretKey, signUp, url, type Tokens } from "./server";

interface Members {
  edges: { node: { id: string; role: string } }[];
  pageInfo: { hasNextPage: boolean; endCursor: string };
}

const Members: TypedDocumentNode<{ organization: { members: Members } }, { slug: string; after?: string }> = gql`
  query Members($slug: String!, $after: String) {
    organization(slug: $slug) {
      id
      members(first: 10, after: $after) { edges { cursor node { id role } } pageInfo { hasNextPage endCursor } }
    }
  }
`;

test("Apollo pages through members, and a mutation updates its cache", async () => {
  const ada = await signUp("Ada");
  const variables = { slug: await createOrganization(ada, 24) };
  const client = connect(origin, { tokens: ada });
  const cached = () => client.readQuery({ query: Members, variables })?.organization.members ?? assert.fail("not cached");

  const list = client.watchQuery({ query: Members, variables });
  await list.refetch();
  const lengths = [cached().edges.length];
  while (cached().pageInfo.hasNextPage) {
    await list.fetchMore({ variables: { after: cached().pageInfo.endCursor } });
    lengths.push(cached().edges.length);
  }
  assert.deepEqual(lengths, [10, 20, 25]);
  assert.equal(new Set(cached().edges.map(({ node }) => node.id)).size, 25);

  const id = cached().edges.findLast(({ node }) => node.role === "VIEWER")?.node.id;
  await client.mutate({
    mutation: gql`mutation ($id: ID!) { changeMemberRole(membershipId: $id, role: OWNER) { id role } }`,
    variables: { id },
  });
  assert.equal(cached().edges.find(({ node }) => node.id === id)?.node.role, "OWNER");
});

/** Signs the token again with another expiry, using the server's key, because a running server's clock cannot be moved. */
async function expiringIn(seconds: number, { accessToken, refreshToken }: Tokens): Promise<Tokens> {
  const key = new Uint8Array(hkdfSync("sha256", secretKey, "", "orgdeck token access", 32));
  const again = new SignJWT(decodeJwt(accessToken))
    .setProtectedHeader(decodeProtectedHeader(accessToken) as JWTHeaderParameters)
    .setExpirationTime(Math.floor(Date.now() / 1000) + seconds);
  return { accessToken: await again.sign(key), refreshToken };
}

test("Apollo refreshes an expired token, and only that", async () => {
  const ada = await signUp("Ada");
  const Me: TypedDocumentNode<{ me: { name: string } }> = gql`{ me { id name } }`;
  for (const seconds of [600, -600]) {
    const session = { tokens: await expiringIn(seconds, ada) };
    const { data } = await connect(origin, session).query({ query: Me });
    assert.equal(data?.me.name, "Ada");
    assert.equal(session.tokens.refreshToken !== ada.refreshToken, seconds < 0);
  }
});

test("Apollo subscribes again when a stream's token expires", async () => {
  const ada = await signUp("Ada");
  const id = await createProject(ada);
  const session = { tokens: await expiringIn(2, ada) };
  const Access: TypedDocumentNode<{ projectAccessChanged: { allowed: boolean } }> = gql`
    subscription ($id: ID!) { projectAccessChanged(projectId: $id) { allowed } }
  `;
  const results: unknown[] = [];
  const client = connect(origin, session);
  const stream = client
    .subscribe({ query: Access, variables: { id } })
    .subscribe(({ data, error }) => results.push(error ?? data?.projectAccessChanged.allowed));
  try {
    await eventually("a refresh", () => session.tokens.refreshToken !== ada.refreshToken || undefined);
    // The subscription is known to be listening once the server has answered a later message on the
    // socket.
    await new Promise((answered) => client.subscribe({ query: Access, variables: { id: "none" } }).subscribe(answered));
    await call(session.tokens, "mutation($id: ID!) { deleteProject(id: $id) }", { id });
    assert.equal(await eventually("an event", () => results[0]), false);
  } finally {
    stream.unsubscribe();
  }
});

test("Apollo persists a query, and then sends only its hash", async () => {
  const sent: string[] = [];
  const http = new HttpLink({
    uri: url,
    fetch: (target, init) => {
      sent.push(init?.method ?? "");
      return fetch(target, init);
    },
  });
  const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");
  const link = new PersistedQueryLink({ sha256, useGETForHashedQueries: true }).concat(http);
  const client = new ApolloClient({ link, cache: new InMemoryCache() });
  const Plans: TypedDocumentNode<{ plans: { key: string }[] }> = gql`query Plans { plans { key } }`;

  for (let i = 0; i < 2; i++) {
    const { data } = await client.query({ query: Plans, fetchPolicy: "no-cache" });
    assert.equal(data?.plans[0]?.key, "developer");
  }
  assert.deepEqual(sent, ["GET", "POST", "GET"]);
});
