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
	// maxResponseBytes is how much of a response is read and discarded, so that its connection can be
	// reused.
	maxResponseBytes = 64 << 10
)

var client = &http.Client{
	Transport: &http.Transport{
		Proxy: http.ProxyFromEnvironment, MaxIdleConnsPerHost: maxConcurrentRequests, IdleConnTimeout: time.Minute,
	},
	// Following a redirect would drop the body, and the 200 at its end would look like a delivery.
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
	_, _ = io.CopyN(io.Discard, response.Body, maxResponseBytes)
	return result{response.StatusCode/100 == 2, fmt.Sprintf("HTTP %d", response.StatusCode)}
}

func signedRequest(
	ctx context.Context, signer *standardwebhooks.Webhook, delivery *dbmodels.WebhookDelivery, e *dbmodels.Event,
) (*http.Request, error) {
	payload, err := body(delivery.Type, e)
	if err != nil {
		return nil, err
	}
	// This is the real time rather than the server's clock, because the receiver compares it with its
	// own.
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

// failure describes a failed request. It leaves out the URL, whose query may hold a secret.
func (s *Service) failure(err error) result {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		if wrapped.Timeout() {
			return result{text: "no answer within " + s.timeout().String()}
		}
		err = wrapped.Err
	}
	return result{text: strings.ToValidUTF8(fmt.Sprintf("%.200s", err), "?")}
}
