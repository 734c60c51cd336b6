import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { test } from "node:test";
import { CriticalityLevel, diff } from "@graphql-inspector/core";
import {
  buildClientSchema,
  buildSchema,
  getIntrospectionQuery,
  validateSchema,
  type GraphQLSchema,
  type IntrospectionSchema,
} from "graphql";
import { call, orgdeck } from "./server";

const released = await readFile(new URL("released.graphqls", import.meta.url), "utf8");

async function liveSchema(): Promise<GraphQLSchema> {
  const everything = { specifiedByUrl: true, directiveIsRepeatable: true, schemaDescription: true, inputValueDeprecation: true };
  return buildClientSchema({ __schema: await call<IntrospectionSchema>(undefined, getIntrospectionQuery(everything)) });
}

/** Ignores the directives that hold the access rules, because clients can neither use them nor see them on a field. */
async function breakingChanges(before: GraphQLSchema, after: GraphQLSchema): Promise<string[]> {
  return (await diff(before, after))
    .filter(({ criticality, type }) => criticality.level === CriticalityLevel.Breaking && !String(type).startsWith("DIRECTIVE_"))
    .map(({ message }) => message);
}

test("the schema breaks no client of the released one", async () => {
  assert.deepEqual(await breakingChanges(buildSchema(released), await liveSchema()), []);
});

test("a removed field is a breaking change", async () => {
  const withAnotherField = buildSchema(`${released} extend type Project { color: String }`);
  assert.deepEqual(await breakingChanges(withAnotherField, await liveSchema()), [
    "Field 'color' was removed from object type 'Project'",
  ]);
});

test("`orgdeck schema` prints the schema that the server serves", async () => {
  const [printed, live] = [buildSchema(await orgdeck("schema")), await liveSchema()];
  assert.deepEqual([...validateSchema(printed), ...validateSchema(live)], []);
  assert.deepEqual([...(await breakingChanges(printed, live)), ...(await breakingChanges(live, printed))], []);
});
