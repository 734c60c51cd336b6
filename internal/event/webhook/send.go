package webhook

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"github.com/orgdeck/orgdeck/dbmodels"
)

const (
	defaultTimeout = 15 * time.Second
	// maxAnswer is how much of an answer is read, so that its connection can serve again.
	maxAnswer = 64 << 10
)

var client = &http.Client{
	Transport: &http.Transport{
		Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: atOnce, IdleConnTimeout: time.Minute,
	},
	// A redirect would drop the body, and its 200 would pass for a delivery.
	CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
}

type result struct {
	delivered bool
	text      string
}

func (s *Service) timeout() time.Duration { return cmp.Or(s.Timeout, defaultTimeout) }

func (s *Service) send(
	ctx context.Context, signer *standardwebhooks.Webhook, delivery *dbmodels.WebhookDelivery, e *dbmodels.Event,
) result {
	ctx, cancel := context.WithTimeout(ctx, s.timeout())
	defer cancel()
	request, err := signedRequest(ctx, signer, delivery, e)
	if err != nil {
		return s.failure(err)
	}
	response, err := client.Do(request)
	if err != nil {
		return s.failure(err)
	}
	defer response.Body.Close()
	_, _ = io.CopyN(io.Discard, response.Body, maxAnswer)
	return result{response.StatusCode/100 == 2, fmt.Sprintf("HTTP %d", response.StatusCode)}
}

func signedRequest(ctx context.Context, signer *standardwebhooks.Webhook, delivery *dbmodels.WebhookDelivery, e *dbmodels.Event) (*http.Request, error) {
	payload, err := body(delivery.Type, e)
	if err != nil {
		return nil, err
	}
	// The wall clock, not the database's: the receiver holds it against its own.
	now := time.Now()
	signature, err := signer.Sign(delivery.ID, now, payload)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, delivery.URL, bytes.NewReader(payload))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("User-Agent", "Orgdeck")
	request.Header.Set(standardwebhooks.HeaderWebhookID, delivery.ID)
	request.Header.Set(standardwebhooks.HeaderWebhookTimestamp, strconv.FormatInt(now.Unix(), 10))
	request.Header.Set(standardwebhooks.HeaderWebhookSignature, signature)
	return request, nil
}

// failure leaves out the URL, whose query may hold a secret.
func (s *Service) failure(err error) result {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		if wrapped.Timeout() {
			return result{text: "no answer within " + s.timeout().String()}
		}
		err = wrapped.Err
	}
	return result{text: strings.ToValidUTF8(fmt.Sprintf("%.200s", err), "?")}
}
