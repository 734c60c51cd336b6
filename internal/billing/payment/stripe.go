package payment

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/stripe/stripe-go/v85"

	"github.com/orgdeck/orgdeck/dbmodels"
)

// Keys in the metadata of Stripe's objects. Objects without them are another application's.
const (
	billingKey = "orgdeck_billing"
	setupKey   = "orgdeck_setup"
	chargeKey  = "orgdeck_charge"
)

// StripeConfig says which Stripe account to use.
type StripeConfig struct {
	SecretKey     string
	WebhookSecret string
	// PublicURL is the base of the address that Checkout returns to.
	PublicURL string
	// APIURL replaces Stripe's own address, in tests.
	APIURL string
}

// Stripe saves cards through Checkout and charges them with PaymentIntents.
type Stripe struct {
	client *stripe.Client
	config StripeConfig
}

// NewStripe makes no request.
func NewStripe(config StripeConfig) *Stripe {
	backend := &stripe.BackendConfig{
		HTTPClient: &http.Client{Timeout: 20 * time.Second},
		// The ledger retries, from what it has recorded.
		MaxNetworkRetries: new(int64(0)),
		EnableTelemetry:   new(false),
		LeveledLogger:     &stripe.LeveledLogger{Level: stripe.LevelNull},
	}
	if config.APIURL != "" {
		backend.URL = &config.APIURL
	}
	return &Stripe{stripe.NewClient(config.SecretKey, stripe.WithBackends(stripe.NewBackendsWithConfig(backend))), config}
}

// Kind implements Provider.
func (*Stripe) Kind() Kind { return KindStripe }

// NewCustomer implements Provider.
func (s *Stripe) NewCustomer(ctx context.Context, billingID string) (string, error) {
	customer, err := s.client.V1Customers.Create(ctx, &stripe.CustomerCreateParams{
		Metadata: map[string]string{billingKey: billingID},
	})
	if err != nil {
		return "", failure("create a customer", err)
	}
	return customer.ID, nil
}

// StartSetup implements Provider.
func (s *Stripe) StartSetup(ctx context.Context, setup Setup) (string, error) {
	session, err := s.client.V1CheckoutSessions.Create(ctx, &stripe.CheckoutSessionCreateParams{
		Mode:               new("setup"),
		Customer:           &setup.Customer,
		PaymentMethodTypes: []*string{new("card")},
		SuccessURL:         new(s.config.PublicURL + "/payments/stripe/return/" + setup.ID + "?session={CHECKOUT_SESSION_ID}"),
		CancelURL:          &setup.ReturnURL,
		Metadata:           map[string]string{setupKey: setup.ID},
	})
	if err != nil {
		return "", failure("start Checkout", err)
	}
	return session.URL, nil
}

// SaveCard implements Provider. A SetupIntent has the bank check the card, and
// tells it that later charges will come while the customer is away.
func (s *Stripe) SaveCard(ctx context.Context, customer, token string) (dbmodels.Card, error) {
	intent, err := s.client.V1SetupIntents.Create(ctx, &stripe.SetupIntentCreateParams{
		Customer:           &customer,
		PaymentMethod:      &token,
		PaymentMethodTypes: []*string{new("card")},
		Usage:              new("off_session"),
		Confirm:            new(true),
		Expand:             []*string{new("payment_method")},
	})
	switch rejection := rejected(err); {
	case rejection != nil && rejection.Type == stripe.ErrorTypeCard:
		return dbmodels.Card{}, refusal(rejection)
	case rejection != nil && rejection.Param != "customer":
		return dbmodels.Card{}, ErrUnknownToken
	case err != nil:
		return dbmodels.Card{}, failure("save a card", err)
	case intent.Status != stripe.SetupIntentStatusSucceeded:
		return dbmodels.Card{}, &Refusal{"The bank wants you to confirm this card. Enter it on the payment provider's page instead."}
	}
	return cardOf(intent)
}

// ForgetCard implements Provider. A card that Stripe no longer holds is forgotten already.
func (s *Stripe) ForgetCard(ctx context.Context, card string) error {
	if _, err := s.client.V1PaymentMethods.Detach(ctx, card, nil); err != nil && rejected(err) == nil {
		return failure("detach a card", err)
	}
	return nil
}

func cardOf(intent *stripe.SetupIntent) (dbmodels.Card, error) {
	method := intent.PaymentMethod
	if method == nil || method.Card == nil {
		return dbmodels.Card{}, fmt.Errorf("stripe: set-up %s has no card", intent.ID)
	}
	return dbmodels.Card{
		Reference: method.ID, Brand: string(method.Card.Brand), Last4: method.Card.Last4,
		ExpiryMonth: int(method.Card.ExpMonth), ExpiryYear: int(method.Card.ExpYear),
	}, nil
}

// rejected returns Stripe's answer if it is about the request itself, so that
// asking again is of no use. A wrong API key, a rate limit and an outage are not.
func rejected(err error) *stripe.Error {
	answer, ok := errors.AsType[*stripe.Error](err)
	if !ok || answer.Type == stripe.ErrorTypeIdempotency || answer.Code == stripe.ErrorCodeRateLimit {
		return nil
	}
	switch answer.HTTPStatusCode {
	case http.StatusBadRequest, http.StatusPaymentRequired, http.StatusNotFound:
		return answer
	default:
		return nil
	}
}

// refusal words Stripe's answer for the customer. Only a card error's own message is meant for them.
func refusal(answer *stripe.Error) *Refusal {
	switch {
	case answer == nil:
		return &Refusal{"The payment did not go through."}
	case answer.Code == stripe.ErrorCodeAuthenticationRequired || answer.DeclineCode == stripe.DeclineCodeAuthenticationRequired:
		return &Refusal{"The bank wants you to confirm this payment, which cannot be done for a saved card. " +
			"Enter the card again on the payment provider's page, or use another."}
	case answer.Type == stripe.ErrorTypeCard && answer.Msg != "":
		return &Refusal{answer.Msg}
	case answer.Code != "":
		return &Refusal{fmt.Sprintf("The payment provider refused the payment (%s).", answer.Code)}
	default:
		return &Refusal{"The payment provider refused the payment."}
	}
}

// failure leaves out Stripe's message, which can quote the API key or a client secret.
func failure(doing string, err error) error {
	if answer, ok := errors.AsType[*stripe.Error](err); ok {
		return fmt.Errorf("stripe: %s: status %d, type %q, code %q, request %q",
			doing, answer.HTTPStatusCode, answer.Type, answer.Code, answer.RequestID)
	}
	return fmt.Errorf("stripe: %s: %w", doing, err)
}
