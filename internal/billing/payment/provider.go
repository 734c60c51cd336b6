// Package payment saves cards and charges them. It knows nothing of plans or
// invoices, so the sandbox and Stripe run under the same ledger.
package payment

import (
	"context"
	"errors"
	"net/http"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/catalog"
)

// Kind names a provider.
type Kind string

// The kinds of provider. Off stands for having none.
const (
	KindOff     Kind = "OFF"
	KindSandbox Kind = "SANDBOX"
	KindStripe  Kind = "STRIPE"
)

// Provider keeps cards and moves money.
//
// A charge takes two steps, so that any of them can be repeated after a crash,
// however much later. Prepare moves no money and returns a reference, which the
// caller stores. Collect takes the money for one reference at most once.
type Provider interface {
	Kind() Kind
	// NewCustomer returns the reference under which a ledger's cards are kept.
	NewCustomer(ctx context.Context, billingID string) (string, error)
	// StartSetup returns the address of a page for entering a card.
	StartSetup(ctx context.Context, setup Setup) (string, error)
	// SaveCard fails with ErrUnknownToken or a *Refusal when the fault is the customer's.
	SaveCard(ctx context.Context, customer, token string) (dbmodels.Card, error)
	ForgetCard(ctx context.Context, card string) error
	Prepare(ctx context.Context, charge Charge) (string, error)
	// Collect returns nil if the money is taken and a *Refusal if it never will
	// be. Any other error leaves the outcome unknown.
	Collect(ctx context.Context, reference string) error
	// Handler serves the provider's routes, all under /payments/.
	Handler(hooks Hooks) http.Handler
}

// Hooks is how a provider's routes reach the ledger. Each call may come late,
// twice or out of order, and with an ID that the ledger does not know.
type Hooks struct {
	// FindSetup returns where the browser goes after a set-up, or "" if there is
	// no such set-up, and whether the set-up still waits for its card.
	FindSetup func(ctx context.Context, setupID string) (returnURL string, open bool, err error)
	// CardEntered finishes a set-up.
	CardEntered func(ctx context.Context, setupID string, card dbmodels.Card) error
	// ChargeChanged says that Collect may now know the outcome.
	ChargeChanged func(ctx context.Context, chargeID string) error
	// Failed reports an error that the caller of a route is not shown.
	Failed func(ctx context.Context, err error)
}

// Setup is one visit to the page for entering a card.
type Setup struct {
	ID        string
	Customer  string
	ReturnURL string
}

// Charge is one attempt to take an amount from a saved card.
type Charge struct {
	ID          string
	Customer    string
	Card        string
	Amount      catalog.Money
	Description string
}

// ErrUnknownToken means that the token stands for no card that this customer may use.
var ErrUnknownToken = errors.New("unknown card token")

// Refusal is a final no, with a reason in sentences that the customer may read.
type Refusal struct{ Reason string }

func (r *Refusal) Error() string { return r.Reason }

func (h Hooks) serverError(w http.ResponseWriter, r *http.Request, err error) {
	h.Failed(r.Context(), err)
	http.Error(w, "Something went wrong on our side. Try again in a moment.", http.StatusInternalServerError)
}

// openSetup serves a request about the set-up in its path, if that still waits for a card.
func (h Hooks) openSetup(serve func(w http.ResponseWriter, r *http.Request, setup Setup)) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("Referrer-Policy", "same-origin")
		id := r.PathValue("setup")
		switch returnURL, open, err := h.FindSetup(r.Context(), id); {
		case err != nil:
			h.serverError(w, r, err)
		case returnURL == "":
			http.Error(w, "This link has expired. Start again from the billing page.", http.StatusNotFound)
		case !open:
			http.Redirect(w, r, returnURL, http.StatusSeeOther)
		default:
			serve(w, r, Setup{ID: id, ReturnURL: returnURL})
		}
	}
}
