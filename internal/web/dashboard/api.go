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

// MakeRequest runs an operation as the visitor. When the access token has expired it
// refreshes the session and tries again, which is safe: a refused operation did nothing.
func (v *visit) MakeRequest(ctx context.Context, req *graphql.Request, res *graphql.Response) error {
	err := v.caller(v.tokens.AccessToken).MakeRequest(ctx, req, res)
	if !hasCode(err, codeUnauthenticated) || v.tokens.RefreshToken == "" {
		return err
	}

	// Tabs that get here together all succeed, since the API honors a refresh token for a moment after its first use.
	fresh, refreshErr := client.RefreshTokens(ctx, v.caller(""), v.tokens.RefreshToken)
	if hasCode(refreshErr, codeInvalidToken) {
		v.forgetSession()
		return err
	}
	if refreshErr != nil {
		return refreshErr
	}
	v.keepSession(fresh.RefreshTokens)
	res.Errors = nil
	return v.caller(v.tokens.AccessToken).MakeRequest(ctx, req, res)
}

// A caller reaches the API in process, with one access token or none.
type caller struct {
	api         http.Handler
	remoteAddr  string
	accessToken string
}

func (v *visit) caller(accessToken string) caller {
	return caller{api: v.API, remoteAddr: v.r.RemoteAddr, accessToken: accessToken}
}

// MakeRequest returns the API's first error as a *problem.
func (c caller) MakeRequest(ctx context.Context, req *graphql.Request, res *graphql.Response) error {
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

// Do stands in for the network.
func (c caller) Do(r *http.Request) (*http.Response, error) {
	r.RemoteAddr = c.remoteAddr
	if c.accessToken != "" {
		r.Header.Set("Authorization", "Bearer "+c.accessToken)
	}
	recorder := httptest.NewRecorder()
	c.api.ServeHTTP(recorder, r)
	return recorder.Result(), nil
}
