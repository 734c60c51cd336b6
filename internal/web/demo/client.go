package demo

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"net/http"
	"net/http/httptest"
)

// client calls the API in process, and does nothing after its first error.
type client struct {
	handler http.Handler
	err     error
}

// call runs an operation, and decodes the field that it aliases as `it` into result, which may be nil.
func (c *client) call(ctx context.Context, token string, result any, format string, args ...any) {
	if c.err != nil {
		return
	}
	body, _ := json.Marshal(map[string]string{"query": fmt.Sprintf(format, args...)})
	request := httptest.NewRequestWithContext(ctx, http.MethodPost, "/graphql", bytes.NewReader(body))
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Authorization", "Bearer "+token)
	recorder := httptest.NewRecorder()
	c.handler.ServeHTTP(recorder, request)

	var answer struct {
		Data   struct{ It any }
		Errors []struct{ Message string }
	}
	answer.Data.It = result
	if c.err = json.Unmarshal(recorder.Body.Bytes(), &answer); len(answer.Errors) > 0 {
		c.err = fmt.Errorf("the API refused: %s", answer.Errors[0].Message)
	}
}

// id runs an operation, and returns the id of the field that it aliases as `it`.
func (c *client) id(ctx context.Context, token, format string, args ...any) string {
	var it struct{ ID string }
	c.call(ctx, token, &it, format, args...)
	return it.ID
}
