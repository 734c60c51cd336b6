package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRewriteReplacesEveryListOrFails(t *testing.T) {
	const known = "ret := graphql.MarshalSliceConcurrently(ctx, len(v), 0, false, item)\n"
	rewritten, err := rewrite([]byte(known + known))
	require.NoError(t, err)
	require.Equal(t, strings.Repeat("ret := marshalList(ctx, len(v), item)\n", 2), string(rewritten))

	for _, changed := range []string{
		"ret := graphql.MarshalSlice(ctx, v, item)",
		known + "ret := graphql.MarshalSliceConcurrently(ctx, len(v), 4, false, item)",
	} {
		_, err := rewrite([]byte(changed))
		require.ErrorContains(t, err, "update this step")
	}
}
