package main

import (
	"encoding/json"
	"io"
	"net/http"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
)

// receiveWebhooks verifies each webhook, and follows up on access.changed.
func receiveWebhooks(verifier *standardwebhooks.Webhook, open *streams) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		var event struct {
			Type string
			Data struct{ AccountID, ProjectID string }
		}
		body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 1<<20))
		if err != nil || verifier.Verify(body, r.Header) != nil || json.Unmarshal(body, &event) != nil {
			http.Error(w, "This is not a webhook from Orgdeck.", http.StatusBadRequest)
			return
		}
		if event.Type == "access.changed" {
			open.recheck(r.Context(), event.Data.AccountID, event.Data.ProjectID)
		}
		w.WriteHeader(http.StatusNoContent)
	}
}
