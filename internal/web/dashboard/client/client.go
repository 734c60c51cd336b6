// Package client holds the dashboard's GraphQL operations, a file per subject,
// and the typed functions that genqlient makes of them.
package client

//go:generate go tool genqlient
