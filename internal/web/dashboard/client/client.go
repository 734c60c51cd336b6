// Package client holds the dashboard's GraphQL operations, in one file per subject, and the typed
// functions that genqlient generates from them.
package client

//go:generate go tool genqlient
