import type { CodegenConfig } from "@graphql-codegen/cli";

const server = process.env.ORGDECK_URL;

export default {
  schema: server ? `${server}/graphql` : "../../schema.graphqls",
  documents: "src/*.ts",
  generates: {
    "src/generated/": {
      preset: "client",
      config: {
        scalars: { DateTime: "string", JSON: "unknown", MinorUnits: "number" },
        strictScalars: true,
        enumsAsTypes: true,
        useTypeImports: true,
      },
    },
  },
} satisfies CodegenConfig;
