package payment

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/stripe/stripe-go/v85"
)

// Prepare creates a PaymentIntent and leaves it unconfirmed. Stripe may drop an idempotency key
// after 24 hours, so a later retry can create a second intent. That is harmless, because only the
// intent whose reference was stored is ever confirmed.
func (s *Stripe) Prepare(ctx context.Context, charge Charge) (string, error) {
	amount := charge.Amount.Amount
	if currency := charge.Amount.Currency; currency == "ISK" || currency == "UGX" {
		amount *= 100 // These currencies have no decimals any more, but Stripe still expects hundredths.
	}
	intent, err := s.client.V1PaymentIntents.Create(ctx, &stripe.PaymentIntentCreateParams{
		Params:             stripe.Params{IdempotencyKey: &charge.ID},
		Amount:             &amount,
		Currency:           new(strings.ToLower(charge.Amount.Currency)),
		Customer:           &charge.Customer,
		PaymentMethod:      &charge.Card,
		PaymentMethodTypes: []*string{new("card")},
		Description:        &charge.Description,
		Metadata:           map[string]string{chargeKey: charge.ID},
	})
	if rejection := rejected(err); rejection != nil {
		return "", refusal(rejection)
	} else if err != nil {
		return "", failure("create a payment", err)
	}
	return intent.ID, nil
}

// Collect decides from the PaymentIntent's current state, never from an earlier response. It cannot
// charge twice, because Stripe lets an intent succeed only once, however often it is confirmed.
func (s *Stripe) Collect(ctx context.Context, reference string) error {
	intents := s.client.V1PaymentIntents
	intent, err := intents.Retrieve(ctx, reference, nil)
	var rejection *stripe.Error
	if err == nil && intent.Status == stripe.PaymentIntentStatusRequiresConfirmation {
		// The library gives this request a new idempotency key each time. With a fixed key, Stripe
		// would replay a server error for a day.
		intent, err = intents.Confirm(ctx, reference, &stripe.PaymentIntentConfirmParams{OffSession: new(true)})
		if rejection = rejected(err); rejection != nil {
			intent, err = intents.Retrieve(ctx, reference, nil)
		}
	}
	if err != nil {
		return failure("collect a payment", err)
	}

	switch intent.Status {
	case stripe.PaymentIntentStatusSucceeded:
		return nil
	case stripe.PaymentIntentStatusProcessing:
		return fmt.Errorf("stripe: payment %s is still processing", reference)
	case stripe.PaymentIntentStatusCanceled:
	default:
		// A declined intent could still be confirmed later, so it is cancelled to make the refusal
		// final.
		if _, err := intents.Cancel(ctx, reference, nil); err != nil {
			return failure("cancel a payment", err)
		}
	}
	if intent.Status == stripe.PaymentIntentStatusRequiresAction {
		return refusal(&stripe.Error{Code: stripe.ErrorCodeAuthenticationRequired})
	}
	return refusal(cmp.Or(intent.LastPaymentError, rejection))
}
