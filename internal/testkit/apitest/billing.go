package apitest

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/billing/payment"
	"github.com/orgdeck/orgdeck/internal/server"
)

// BillingEmail is the email address in BillingDetails, which invoices are sent to.
const BillingEmail = "books@example.com"

// WithCatalog has the server read this YAML as its CATALOG_FILE.
func WithCatalog(t testing.TB, yaml string) Option {
	path := filepath.Join(t.TempDir(), "catalog.yaml")
	require.NoError(t, os.WriteFile(path, []byte(yaml), 0o600))
	return func(c *server.Config) { c.CatalogFile = path }
}

// BillingDetails returns valid details of an Italian company.
func BillingDetails() V {
	return V{
		"name": "Acme Srl", "email": BillingEmail,
		"address": "Via Roma 1\n20121 Milano", "country": "IT", "taxId": "IT01234567890",
	}
}

// AddCard gives a scope billing details and the card that a test token stands for.
func (p *Person) AddCard(to Scope, token string) {
	p.W.T.Helper()
	p.Call("updateBillingDetails", V{"scopeId": to.ScopeID(), "details": BillingDetails()}).OK()
	p.Call("setPaymentMethod", V{"scopeId": to.ScopeID(), "token": token}).OK()
}

// Buy puts a scope on a monthly plan, with a card that pays.
func (p *Person) Buy(scope Scope, plan string) {
	p.W.T.Helper()
	p.AddCard(scope, payment.TokenPays)
	p.Call("changePlan", V{"scopeId": scope.ScopeID(), "plan": plan}).OK()
}

// Billing queries the given fields of a scope's billing.
func (p *Person) Billing(of Scope, selection string) Value {
	p.W.T.Helper()
	return p.Node(of.ScopeID(), "Scope", "billing { "+selection+" }").Get("billing")
}

// RunBilling runs the renewals and retries that are due now, without waiting for the periodic job.
func (w *World) RunBilling() error { return w.Server.Services.Billing.RunDue(context.Background()) }
