package graph_test

import (
	"flag"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/99designs/gqlgen/graphql/introspection"
	"github.com/stretchr/testify/require"
	"github.com/vektah/gqlparser/v2"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
	"github.com/orgdeck/orgdeck/internal/web/playground"
)

var update = flag.Bool("update", false, "rewrite the schema's snapshot")

const snapshotFile = "testdata/schema.snapshot"

func TestIntrospectionAnswersAsInTheSnapshot(t *testing.T) {
	w := apitest.New(t)
	var schema struct{ Types, Directives []element }
	w.Anonymous().Do(introspection.Query, nil).OK().Get("__schema").Into(&schema)

	var got []string
	for _, definition := range schema.Types {
		if !graph.Schema().Types[definition.Name].BuiltIn {
			got = append(got, definition.lines()...)
		}
	}
	for _, directive := range schema.Directives {
		if !graph.Schema().Directives[directive.Name].Position.Src.BuiltIn {
			got = append(got, directive.line("@"))
		}
	}
	slices.Sort(got)
	if *update {
		require.NoError(t, os.WriteFile(snapshotFile, []byte(strings.Join(got, "\n")+"\n"), 0o644))
	}

	stored, err := os.ReadFile(snapshotFile)
	require.NoError(t, err)
	want := strings.Split(strings.TrimSpace(strings.ReplaceAll(string(stored), "\r", "")), "\n")
	diff := append(linesOnlyIn(want, got, "- "), linesOnlyIn(got, want, "+ ")...)
	slices.SortStableFunc(diff, func(a, b string) int {
		return strings.Compare(strings.Fields(a)[1], strings.Fields(b)[1])
	})
	if len(diff) > 0 {
		t.Fatalf("The API has changed:\n\n%s\n\nIf that is meant, run: go test ./graph -run Snapshot -update",
			strings.Join(diff, "\n"))
	}
}

func linesOnlyIn(these, others []string, mark string) (lines []string) {
	for _, line := range these {
		if !slices.Contains(others, line) {
			lines = append(lines, mark+line)
		}
	}
	return lines
}

// element is any part of an introspection's answer. The snapshot gives each a line
// that names its place, so that a diff needs no context.
type element struct {
	Kind, Name, Description                                          string
	DefaultValue, DeprecationReason                                  string
	Locations                                                        []string
	Type, OfType                                                     *element
	Args, Fields, InputFields, EnumValues, Interfaces, PossibleTypes []element
}

func (e element) lines() []string {
	lines := []string{e.line("")}
	for _, part := range slices.Concat(e.Fields, e.InputFields, e.EnumValues) {
		lines = append(lines, part.line(e.Name+"."))
	}
	return lines
}

func (e element) line(prefix string) string {
	line := prefix + e.signature()
	if e.Kind != "" {
		line += " " + e.Kind
	}
	line += listed(" implements %s", e.Interfaces) + listed(" is one of %s", e.PossibleTypes)
	if e.Locations != nil {
		line += " on " + strings.Join(e.Locations, ", ")
	}
	if e.DeprecationReason != "" {
		line += fmt.Sprintf(" @deprecated(%q)", e.DeprecationReason)
	}
	if e.Description != "" {
		line += "  # " + strings.Join(strings.Fields(e.Description), " ")
	}
	return line
}

func (e element) signature() string {
	switch {
	case e.Kind == "NON_NULL":
		return e.OfType.signature() + "!"
	case e.Kind == "LIST":
		return "[" + e.OfType.signature() + "]"
	case e.DefaultValue != "":
		return e.Name + ": " + e.Type.signature() + " = " + e.DefaultValue
	case e.Type != nil:
		return e.Name + listed("(%s)", e.Args) + ": " + e.Type.signature()
	default:
		return e.Name + listed("(%s)", e.Args)
	}
}

func listed(format string, elements []element) string {
	if len(elements) == 0 {
		return ""
	}
	var signatures []string
	for _, e := range elements {
		signatures = append(signatures, e.signature())
	}
	if elements[0].Kind != "" { // types come in no fixed order
		slices.Sort(signatures)
	}
	return fmt.Sprintf(format, strings.Join(signatures, ", "))
}

// This test passes on the token, the key and the IDs as the page does. e2e/playground.test.ts runs the page itself.
func TestPlaygroundExamplesRunFromTopToBottom(t *testing.T) {
	w := apitest.New(t)
	ada, key := w.Anonymous(), w.ServiceKey(dbmodels.LevelWrite)
	variables, answers := V{"email": "ada@example.com", "password": "a long password"}, map[string]apitest.Value{}
	passedOn := map[string][2]string{
		"Me":                           {"scopeId", "me.id"},
		"CreateProject":                {"projectId", "createProject.id"},
		"BackendProvisionAccount":      {"joanId", "provisionAccount.id"},
		"BackendProvisionOrganization": {"bakeryId", "provisionOrganization.id"},
		"BackendProvisionProject":      {"shopId", "provisionProject.id"},
	}
	for _, operation := range gqlparser.MustLoadQueryWithRules(graph.Schema(), playground.Examples, nil).Operations {
		name, caller := operation.Name, ada
		if name == "BackendActForJoan" {
			caller = key.ActingFor("external:playground-joan")
		} else if strings.HasPrefix(name, "Backend") {
			caller = key
		}
		text := regexp.MustCompile(`(?ms)^\w+ ` + name + `\b.*?^}`).FindString(playground.Examples)
		answers[name] = caller.Do(text, variables).OK()
		if to, ok := passedOn[name]; ok {
			variables[to[0]] = answers[name].Get(to[1]).Text()
		} else if name == "SignUp" {
			ada = ada.WithToken(answers[name].Get("signUp.accessToken").Text())
		}
	}
	require.Equal(t, "PERSONAL_OWNER", answers["EnterProject"].Get("enterProject.access.via").Text())
	require.True(t, answers["BackendCheck"].Get("check.0.allowed").Bool())
	require.Contains(t, answers["BackendSuspend"].JSON(), "SUSPENDED")
	left := key.Call("accounts", nil, "nodes { name }").OK().Get("nodes")
	require.Equal(t, []string{"Ada"}, left.Texts("name"), "the last example erases Joan")
}
