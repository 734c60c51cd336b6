package generated

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/99designs/gqlgen/graphql"
	"github.com/stretchr/testify/require"
)

func TestAListContainsAPanicAndStopsWhenItsRequestEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(graphql.WithResponseContext(t.Context(), graphql.DefaultErrorPresenter,
		func(_ context.Context, cause any) error { return fmt.Errorf("%v", cause) }))
	defer cancel()

	list := marshalList(ctx, 5, func(_ context.Context, i int) graphql.Marshaler {
		switch i {
		case 1:
			panic("a bug")
		case 2:
			cancel()
		}
		return graphql.MarshalInt(i)
	})

	var text strings.Builder
	list.MarshalGQL(&text)
	require.Equal(t, "[0,null,2,null,null]", text.String())
	var errs []string
	for _, err := range graphql.GetErrors(ctx) {
		errs = append(errs, err.Path.String()+" "+err.Message)
	}
	require.Equal(t, []string{"[1] a bug", "[3] context canceled"}, errs)
}
