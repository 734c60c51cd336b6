// Rewrite is the step of `go generate` that runs after gqlgen, and edits the file that gqlgen wrote.
//
// gqlgen starts a goroutine for each item of a list, and has no option against it. Here the items gain
// nothing from that, since the first of them fetches for all. So the step has lists marshalled in a loop.
package main

import (
	"bytes"
	"errors"
	"log"
	"os"
)

const (
	generatedFile = "graph/generated/generated.go"

	concurrently = "graphql.MarshalSliceConcurrently"
	oldCall      = concurrently + "(ctx, len(v), 0, false, "
	newCall      = "marshalList(ctx, len(v), "
)

func main() {
	source, err := os.ReadFile(generatedFile)
	if err == nil {
		source, err = rewrite(source)
	}
	if err == nil {
		err = os.WriteFile(generatedFile, source, 0o644) //nolint:gosec // It is source code.
	}
	if err != nil {
		log.Fatalf("rewriting %s: %v", generatedFile, err)
	}
}

// rewrite fails unless it recognizes every call, so that a new gqlgen cannot undo it unnoticed.
func rewrite(source []byte) ([]byte, error) {
	rewritten := bytes.ReplaceAll(source, []byte(oldCall), []byte(newCall))
	if bytes.Equal(rewritten, source) || bytes.Contains(rewritten, []byte(concurrently)) {
		return nil, errors.New("gqlgen no longer marshals every list with " + oldCall + "…); update this step")
	}
	return rewritten, nil
}
