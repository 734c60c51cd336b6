package stripetest

import (
	"fmt"
	"net/http"
	"path"
	"strconv"
	"strings"

	"github.com/orgdeck/orgdeck/internal/billing/payment"
)

var testCards = map[string]object{
	payment.TokenPays:            {"brand": "visa", "last4": "4242", "exp_month": 8, "exp_year": 2040},
	payment.TokenFailsEachCharge: {"brand": "visa", "last4": "0341", "exp_month": 8, "exp_year": 2040},
	TokenNeedsConfirmation:       {"brand": "visa", "last4": "3184", "exp_month": 8, "exp_year": 2040},
	TokenMastercard:              {"brand": "mastercard", "last4": "4444", "exp_month": 8, "exp_year": 2040},
}

// CompleteCheckout enters a test card on the page at pageURL, and returns where the browser is sent next.
func (s *Server) CompleteCheckout(pageURL, token string) string {
	s.mu.Lock()
	defer s.mu.Unlock()
	id := path.Base(pageURL)
	session := s.objects[id]
	session["setup_intent"] = s.saveCard(token)
	s.emit("checkout.session.completed", session)
	return strings.Replace(fmt.Sprint(session["success_url"]), "{CHECKOUT_SESSION_ID}", id, 1)
}

// Cards counts the cards that are saved and not detached.
func (s *Server) Cards() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	count := 0
	for _, o := range s.objects {
		if o["token"] != nil {
			count++
		}
	}
	return count
}

func (s *Server) retrieve(r *http.Request) (int, object) {
	if o, ok := s.objects[r.PathValue("id")]; ok {
		return http.StatusOK, o
	}
	return failure(http.StatusNotFound, "invalid_request_error", "resource_missing", "No such object.")
}

func (s *Server) createCustomer(*http.Request) (int, object) {
	return http.StatusOK, s.store("cus", object{})
}

func (s *Server) createSession(r *http.Request) (int, object) {
	session := s.store("cs", object{
		"success_url": r.FormValue("success_url"),
		"metadata":    object{"orgdeck_setup": r.FormValue("metadata[orgdeck_setup]")},
	})
	session["url"] = fmt.Sprint(s.URL, "/checkout/", session["id"])
	return http.StatusOK, session
}

func (s *Server) saveCard(token string) object {
	method := s.store("pm", object{"card": testCards[token], "token": token})
	return s.store("seti", object{"status": "succeeded", "payment_method": method})
}

func (s *Server) createSetupIntent(r *http.Request) (int, object) {
	switch token := r.FormValue("payment_method"); {
	case token == payment.TokenRefused:
		return failure(http.StatusPaymentRequired, "card_error", "card_declined", "The card was declined.")
	case token == TokenNeedsConfirmation:
		return http.StatusOK, s.store("seti", object{"status": "requires_action"})
	case testCards[token] == nil:
		return failure(http.StatusBadRequest, "invalid_request_error", "resource_missing", "No such card.")
	default:
		return http.StatusOK, s.saveCard(token)
	}
}

func (s *Server) detachCard(r *http.Request) (int, object) {
	delete(s.objects[r.PathValue("id")], "token")
	return s.retrieve(r)
}

func (s *Server) createPayment(r *http.Request) (int, object) {
	amount, err := strconv.ParseInt(r.FormValue("amount"), 10, 64)
	if err != nil || amount < 50 {
		return failure(http.StatusBadRequest, "invalid_request_error", "amount_too_small", "The amount is too small.")
	}
	return http.StatusOK, s.store("pi", object{
		"status": "requires_confirmation", "amount": amount, "payment_method": r.FormValue("payment_method"),
		"metadata": object{"orgdeck_charge": r.FormValue("metadata[orgdeck_charge]")},
	})
}

func (s *Server) confirmPayment(r *http.Request) (int, object) {
	intent := s.objects[r.PathValue("id")]
	if intent["status"] != "requires_confirmation" {
		return unexpectedState()
	}
	decline := func(code, message string) (int, object) {
		status, body := failure(http.StatusPaymentRequired, "card_error", code, message)
		intent["status"], intent["last_payment_error"] = "requires_payment_method", body["error"]
		s.emit("payment_intent.payment_failed", intent)
		return status, body
	}
	switch s.objects[fmt.Sprint(intent["payment_method"])]["token"] {
	case nil:
		return failure(http.StatusBadRequest, "invalid_request_error", "", "The card is detached.")
	case payment.TokenFailsEachCharge:
		return decline("card_declined", "The card has insufficient funds.")
	case TokenNeedsConfirmation:
		return decline("authentication_required", "Authentication is required.")
	}
	amount, _ := intent["amount"].(int64)
	intent["status"], s.charged = "succeeded", append(s.charged, amount)
	s.emit("payment_intent.succeeded", intent)
	return http.StatusOK, intent
}

func (s *Server) cancelPayment(r *http.Request) (int, object) {
	intent := s.objects[r.PathValue("id")]
	if intent["status"] == "succeeded" || intent["status"] == "canceled" {
		return unexpectedState()
	}
	intent["status"] = "canceled"
	delete(intent, "last_payment_error")
	return http.StatusOK, intent
}

func unexpectedState() (int, object) {
	return failure(http.StatusBadRequest,
		"invalid_request_error", "payment_intent_unexpected_state", "The payment is in another state.")
}
