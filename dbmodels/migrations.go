// Package dbmodels holds the bun model of each table, and the migrations that
// make the tables. GraphQL types bind straight to these models.
//
// A nullable column is a pointer, so that pgx can scan it as well as bun.
package dbmodels

import "embed"

// Migrations are applied in the order of their names, each in one transaction. A released one never changes.
//
// A file whose name ends in ".concurrent.sql" runs outside a transaction, one statement at a time, so that it can
// index a large table while writes go on. Each statement ends with a semicolon at the end of a line. After an
// interruption the whole file runs again, so every statement must be safe to repeat:
//
//	CREATE INDEX CONCURRENTLY IF NOT EXISTS name ON ...;
//	DROP INDEX CONCURRENTLY IF EXISTS name;
//
//go:embed migrations/*.sql
var Migrations embed.FS
