version: "2"

linters:
  enable: [bodyclose, depguard, errorlint, gocritic, gosec, misspell, nilerr, nolintlint, revive, unconvert, usestdlibvars]
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    # Imports point one way. Go itself refuses a cycle; these rules keep each layer to its job.
    depguard:
      rules:
        graph-has-no-sql:
          files: ["**/graph/**", "!$test"]
          deny:
            - {pkg: github.com/uptrace/bun, desc: SQL belongs beside its rule}
            - {pkg: github.com/jackc/pgx, desc: SQL belongs beside its rule}
            - {pkg: database/sql, desc: SQL belongs beside its rule}
        subjects-know-no-graphql:
          files: ["**/internal/**", "**/dbmodels/**", "!**/graph/**", "!**/internal/server/**", "!**/internal/testkit/apitest/**", "!**/internal/platform/telemetry/**", "!**/internal/web/dashboard/**", "!**/internal/web/playground/**", "!$test"]
          deny:
            - {pkg: github.com/orgdeck/orgdeck/graph, desc: graph calls the subjects}
            - {pkg: github.com/99designs/gqlgen, desc: GraphQL stays in graph}
        access-is-below-the-subjects:
          files: ["**/internal/access/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/orgdeck/orgdeck, desc: the subjects call access}
          allow:
            - github.com/orgdeck/orgdeck/dbmodels
            - github.com/orgdeck/orgdeck/internal/catalog
            - github.com/orgdeck/orgdeck/internal/platform/fault
            - github.com/orgdeck/orgdeck/internal/platform/postgres/paging
            - github.com/orgdeck/orgdeck/internal/platform/postgres
        dashboard-is-a-client:
          files: ["**/internal/web/dashboard/**", "!$test"]
          list-mode: lax
          deny:
            - {pkg: github.com/orgdeck/orgdeck, desc: the dashboard reaches data only through the API}
            - {pkg: github.com/jackc/pgx, desc: the dashboard reaches data only through the API}
          allow:
            - github.com/orgdeck/orgdeck/internal/web/dashboard
            - github.com/orgdeck/orgdeck/internal/platform/request
  exclusions:
    presets: [std-error-handling, common-false-positives]
    rules:
      # Tests hold made-up passwords, and seed their randomness on purpose.
      - {path: '_test\.go|internal/testkit/apitest/', linters: [gosec]}
      # The benchmark's job is to run programs, with passwords of its own.
      - {path: '^bench/', linters: [gosec], text: 'G101|G204'}

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/orgdeck/orgdeck]
