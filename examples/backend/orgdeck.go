package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"net/http"
	"time"
)

// client calls Orgdeck's API with a service key.
type client struct {
	url, key string
	// account is the account that the key acts for, if any.
	account string
}

type variables map[string]any

// apiError is an error that Orgdeck answered with.
type apiError struct {
	Message    string
	Extensions struct{ Code string }
}

func (e *apiError) Error() string { return e.Extensions.Code + ": " + e.Message }

// actingFor returns a client that has the rights of this user, and none of the key's own.
func (c client) actingFor(userID string) client {
	c.account = "external:" + userID
	return c
}

// do runs an operation, and decodes its data into result, which may be nil.
func (c client) do(ctx context.Context, query string, vars variables, result any) error {
	ctx, cancel := context.WithTimeout(ctx, 10*time.Second)
	defer cancel()
	body, err := json.Marshal(map[string]any{"query": query, "variables": vars})
	if err != nil {
		return err
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, c.url+"/graphql", bytes.NewReader(body))
	if err != nil {
		return err
	}
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+c.key)
	if c.account != "" {
		request.Header.Set("Orgdeck-Account", c.account)
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()

	var answer struct {
		Data   json.RawMessage
		Errors []*apiError
	}
	err = json.NewDecoder(response.Body).Decode(&answer)
	switch {
	case len(answer.Errors) > 0: // GraphQL reports most errors with the status 200.
		return answer.Errors[0]
	case err != nil || answer.Data == nil:
		return fmt.Errorf("%s answered %s, without data", request.URL, response.Status)
	case result == nil:
		return nil
	}
	return json.Unmarshal(answer.Data, result)
}

// statuses lists the errors whose messages tell a user what to do about them.
var statuses = map[string]int{
	"BAD_USER_INPUT": http.StatusBadRequest,
	"FORBIDDEN":      http.StatusForbidden,
	"SUSPENDED":      http.StatusForbidden,
	"NOT_FOUND":      http.StatusNotFound,
	"ALREADY_EXISTS": http.StatusConflict,
	"IN_USE":         http.StatusConflict,
	"LAST_OWNER":     http.StatusConflict,
	"RATE_LIMITED":   http.StatusTooManyRequests,
}

// fail answers a request whose call to Orgdeck failed. An outage or a removed key is only logged.
func fail(w http.ResponseWriter, err error) {
	if refusal, ok := errors.AsType[*apiError](err); ok && statuses[refusal.Extensions.Code] != 0 {
		http.Error(w, refusal.Message, statuses[refusal.Extensions.Code])
		return
	}
	log.Printf("calling Orgdeck: %v", err)
	http.Error(w, "Try again in a moment.", http.StatusServiceUnavailable)
}
