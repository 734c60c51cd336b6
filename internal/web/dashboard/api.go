package dashboard

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"

	"github.com/Khan/genqlient/graphql"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

// MakeRequest runs an operation with the page's credential: the visitor's session, or an operator's key.
func (v *visit) MakeRequest(ctx context.Context, req *graphql.Request, res *graphql.Response) error {
	if v.withKey == nil {
		return v.requestInSession(ctx, req, res)
	}
	err := v.withKey.MakeRequest(ctx, req, res)
	if hasCode(err, codeUnauthenticated) {
		return v.keyEnded()
	}
	return err
}

// requestInSession refreshes the session and retries, if the access token has expired. The retry is
// safe, because an unauthenticated operation changes nothing.
func (v *visit) requestInSession(ctx context.Context, req *graphql.Request, res *graphql.Response) error {
	err := v.apiClient(v.tokens.AccessToken).MakeRequest(ctx, req, res)
	if !hasCode(err, codeUnauthenticated) || v.tokens.RefreshToken == "" {
		return err
	}

	// Several tabs can refresh at once, because the API still accepts a refresh token for a short
	// time after its first use.
	fresh, refreshErr := client.RefreshTokens(ctx, v.apiClient(""), v.tokens.RefreshToken)
	if hasCode(refreshErr, codeInvalidToken) {
		v.clearSession()
		return err
	}
	if refreshErr != nil {
		return refreshErr
	}
	v.saveTokens(*fresh.RefreshTokens)
	res.Errors = nil
	return v.apiClient(v.tokens.AccessToken).MakeRequest(ctx, req, res)
}

// An apiClient calls the API's handler in process, with an optional bearer token.
type apiClient struct {
	api        http.Handler
	remoteAddr string
	token      string
	actFor     string // the ID of the account that an operator's key acts for, if any
}

func (v *visit) apiClient(token string) apiClient {
	return apiClient{api: v.API, remoteAddr: v.r.RemoteAddr, token: token}
}

// MakeRequest returns the API's first error as a *problem.
func (c apiClient) MakeRequest(ctx context.Context, req *graphql.Request, res *graphql.Response) error {
	err := graphql.NewClient("/graphql", c).MakeRequest(ctx, req, res)
	list, _ := errors.AsType[gqlerror.List](err)
	if refused, ok := errors.AsType[*graphql.HTTPError](err); ok {
		list = refused.Response.Errors
	}
	if len(list) == 0 {
		return err
	}
	return problemFromAPI(list[0])
}

// Do implements graphql.Doer by calling the API's handler directly, without the network.
func (c apiClient) Do(r *http.Request) (*http.Response, error) {
	r.RemoteAddr = c.remoteAddr
	if c.token != "" {
		r.Header.Set("Authorization", "Bearer "+c.token)
	}
	if c.actFor != "" {
		r.Header.Set("Orgdeck-Account", c.actFor)
	}
	recorder := httptest.NewRecorder()
	c.api.ServeHTTP(recorder, r)
	return recorder.Result(), nil
}
