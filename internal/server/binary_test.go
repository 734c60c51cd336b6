//go:build linux

package server_test

import (
	"cmp"
	"encoding/hex"
	"encoding/json"
	"maps"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	tracepb "go.opentelemetry.io/proto/otlp/trace/v1"
	"google.golang.org/protobuf/proto"

	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// processesIn returns the processes whose working directory is under dir, as with all of PostgreSQL's, and those
// whose command line names dir, as with the shell that keeps PostgreSQL.
func processesIn(dir string) (working, naming []int) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		pid, _ := strconv.Atoi(entry.Name())
		cwd, _ := os.Readlink("/proc/" + entry.Name() + "/cwd")
		command, _ := os.ReadFile("/proc/" + entry.Name() + "/cmdline")
		switch {
		case pid == 0:
		case strings.HasPrefix(cwd, dir+"/"):
			working = append(working, pid)
		case strings.Contains(string(command), dir+"/"):
			naming = append(naming, pid)
		}
	}
	return working, naming
}

func pressCtrlC(t *testing.T, p *apitest.Process) {
	t.Helper()
	_, running := processesIn(p.DataDir)
	require.NotEmpty(t, running)
	require.Zero(t, p.Signal(syscall.SIGINT))
	working, naming := processesIn(p.DataDir)
	require.Empty(t, append(working, naming...), "processes are left")
}

func TestDataAndSessionsSurviveARestartABackupAndAMove(t *testing.T) {
	t.Parallel()
	p := apitest.NewProcess(t)
	p.Start()
	for _, line := range []string{p.URL + "/playground", p.URL + "/graphql", p.DataDir} {
		require.Contains(t, p.Log.String(), line)
	}
	ada := p.SignUp("ada")
	site := ada.CreateProject(ada.CreateOrganization("Acme"), "Site")
	token := ada.ProjectToken(site)
	requireAllIsThere := func() {
		t.Helper()
		require.True(t, ada.Enter(site).FullPrivileges)
		verified := p.Anonymous().Call("verifyProjectToken", V{"token": token}, "projectId").OK()
		require.Equal(t, site.ID, verified.Get("projectId").Text())
	}

	pressCtrlC(t, p)
	p.Start()
	requireAllIsThere()

	backup, keyFile := filepath.Join(t.TempDir(), "orgdeck.dump"), filepath.Join(p.DataDir, server.SecretFile)
	require.Contains(t, p.Command("backup", backup).Out, keyFile)
	require.Contains(t, p.TryCommand("restore", backup).Err, "a restore overwrites nothing")
	requireAllIsThere()
	pressCtrlC(t, p)
	require.NotRegexp(t, "level=(WARN|ERROR)", p.Log.String())
	key, err := os.ReadFile(keyFile)
	require.NoError(t, err)

	p.DataDir = t.TempDir()
	p.Env["DATA_DIR"] = p.DataDir
	require.Contains(t, p.TryCommand("backup", backup).Err, "is DATA_DIR the server's?")
	p.Command("restore", backup)
	require.Contains(t, p.TryCommand().Err, "secret-key is missing")
	require.NoError(t, os.WriteFile(filepath.Join(p.DataDir, server.SecretFile), key, 0o600))
	p.Start()
	requireAllIsThere()
	pressCtrlC(t, p)

	p.Env["DATABASE_URL"], p.Env["SECRET_KEY"] = apitest.EmptyDatabase(t), strings.TrimSpace(string(key))
	p.Command("restore", backup)
	p.Start()
	requireAllIsThere()
	require.Contains(t, p.TryCommand("backup", backup).Err, "pg_dump")
	require.Zero(t, p.Signal(syscall.SIGTERM))
}

func TestDemoDoesWhatItPrints(t *testing.T) {
	t.Parallel()
	p := apitest.NewProcess(t)
	p.Start("--demo")
	password := regexp.MustCompile(`the password (\S+) as`).FindStringSubmatch(p.Log.String())[1]

	entries := map[string][]string{}
	for _, printed := range regexp.MustCompile(`(?m)^  (\S+@example\.com) `).FindAllStringSubmatch(p.Log.String(), -1) {
		person := p.SignIn(printed[1], password)
		entries[person.Email] = []string{}
		me := person.Me("enterableProjects { nodes { id name } }")
		for _, project := range me.Get("enterableProjects.nodes").List() {
			access, rights := person.Enter(&apitest.Project{ID: project.ID()}), "all"
			if !access.FullPrivileges {
				rights = strings.Join(access.Permissions, " ")
			}
			entry := project.Get("name").Text() + " by " + access.Via + ": " + rights
			entries[person.Email] = append(entries[person.Email], entry)
		}
	}
	const edit = "content:read content:edit content:publish"
	require.Equal(t, map[string][]string{
		"olivia@example.com": {
			"Mobile app by ORGANIZATION_ROLE: all",
			"Side project by PERSONAL_OWNER: all",
			"Website by ORGANIZATION_ROLE: all",
		},
		"ben@example.com":    {"Mobile app by ORGANIZATION_ROLE: all", "Website by COLLABORATOR: content:read"},
		"vera@example.com":   {"Website by COLLABORATOR: all"},
		"victor@example.com": {},
		"eli@example.com": {
			"Mobile app by COLLABORATOR: content:read",
			"Side project by COLLABORATOR: " + edit,
			"Website by COLLABORATOR: " + edit,
		},
		"paula@example.com": {"Mobile app by MANDATE: all", "Website by MANDATE: all"},
		"dan@example.com":   {"Mobile app by MANDATE: all", "Website by MANDATE: all"},
	}, entries)
	seen := p.SignIn("victor@example.com", password).
		Call("organization", V{"slug": "acme"}, "projects { totalCount } billing { plan { key } }").OK()
	require.JSONEq(t, `{"projects": {"totalCount": 2}, "billing": {"plan": {"key": "professional"}}}`, seen.JSON())

	sam := p.Anonymous()
	sam.Email, sam.Password = "sam@example.com", password
	backupCode := regexp.MustCompile(`Each works once:\s+(\S+)`).FindStringSubmatch(p.Log.String())[1]
	sam.Hold(sam.Call("completeSignIn", V{"challenge": sam.Challenge(), "code": backupCode}, apitest.TokenFields).OK())
	sam.Call("startOperatorSession", V{"reason": "Trying the demo"}, "token").OK()

	t.Run("the printed check", func(t *testing.T) {
		commands := regexp.MustCompile(`(?m)^  (export|curl) .*\n`).FindAllString(p.Log.String(), -1)
		asked := paste(t, p, strings.Join(commands, ""))
		require.Regexp(t, `^\{"data":\{"check":\[\{"allowed":false,.*Read-only`, asked.Out, asked.Err)
	})

	pressCtrlC(t, p)
	left, err := os.ReadDir(p.DataDir) // It is the server's TMPDIR too.
	require.NoError(t, err)
	require.Empty(t, left)
}

func TestTracesFollowARequestAndHoldNoValue(t *testing.T) {
	t.Parallel()
	var (
		mu     sync.Mutex
		traces tracepb.TracesData // Its encoding is the same as that of an export request.
	)
	collector := receiver(t, func(_ http.Header, body []byte) {
		mu.Lock()
		defer mu.Unlock()
		assert.NoError(t, proto.UnmarshalOptions{Merge: true}.Unmarshal(body, &traces))
	})
	database := apitest.NewDatabase(t)
	p := apitest.NewProcess(t)
	p.Env["DATABASE_URL"], p.Env["SECRET_KEY"] = database, strings.Repeat("k", 32)
	p.Env["LOG_FORMAT"], p.Env["LOG_LEVEL"], p.Env["PAYMENTS"] = "json", "debug", "sandbox"
	p.Env["OTEL_EXPORTER_OTLP_ENDPOINT"], p.Env["OTEL_SERVICE_NAME"] = collector, "accounts-eu"
	p.Env["OTEL_EXPORTER_OTLP_PROTOCOL"] = "grpc"
	require.Contains(t, p.TryCommand().Err, "use http/protobuf")
	delete(p.Env, "OTEL_EXPORTER_OTLP_PROTOCOL")
	p.Start()

	const traceID = "0123456789abcdef0123456789abcdef"
	signUp, err := http.NewRequestWithContext(t.Context(), http.MethodPost, p.URL+"/graphql", strings.NewReader(
		`{"query": "mutation { signUp(email: \"private@example.com\", `+
			`password: \"private words here\", name: \"private\") { expiresAt } }"}`))
	require.NoError(t, err)
	signUp.Header = http.Header{
		"Content-Type": {"application/json"},
		"Traceparent":  {"00-" + traceID + "-0123456789abcdef-01"},
	}
	response, err := http.DefaultClient.Do(signUp)
	require.NoError(t, err)
	require.NoError(t, response.Body.Close())
	letter := p.Mail.Take("private@example.com", "Verify")
	p.Get(letter.Link())
	p.Get("/payments/sandbox/private-path?private-query")
	odd, err := http.NewRequestWithContext(t.Context(), "private-method", p.URL+"/graphql", nil)
	require.NoError(t, err)
	odd.Host, odd.Header = "private-host", http.Header{"User-Agent": {"private"}, "X-Forwarded-For": {"private"}}
	refusal, err := http.DefaultClient.Do(odd)
	require.NoError(t, err)
	require.NoError(t, refusal.Body.Close())
	require.Zero(t, p.Signal(syscall.SIGTERM))

	mu.Lock()
	defer mu.Unlock()
	names, edges := map[string]string{}, []string{}
	var spans []*tracepb.Span
	for _, batch := range traces.ResourceSpans {
		for _, scope := range batch.ScopeSpans {
			for _, span := range scope.Spans {
				if names[string(span.SpanId)] = span.Name; hex.EncodeToString(span.TraceId) == traceID {
					spans = append(spans, span)
				}
			}
		}
	}
	for _, span := range spans {
		edges = append(edges, names[string(span.ParentSpanId)]+" > "+span.Name)
	}
	root := spans[slices.IndexFunc(spans, func(span *tracepb.Span) bool { return span.Name == "POST /graphql" })]
	attributes := map[string]string{}
	for _, pair := range root.Attributes {
		attributes[pair.Key] = cmp.Or(pair.Value.GetStringValue(), strconv.FormatInt(pair.Value.GetIntValue(), 10))
	}
	require.Equal(t, map[string]string{
		"http.request.method": "POST", "http.route": "/graphql", "http.response.status_code": "200",
		"orgdeck.request_id": response.Header.Get("X-Request-Id"),
	}, attributes)
	require.Subset(t, slices.Collect(maps.Values(names)), []string{"GET /payments/sandbox/{setup}", "_OTHER /graphql"})
	require.Subset(t, edges, []string{
		" > POST /graphql", "POST /graphql > mutation signUp", "mutation signUp > INSERT", "mutation signUp > BATCH",
	})
	require.Contains(t, traces.String(), "job mail.send")
	require.Contains(t, traces.String(), "accounts-eu")
	for _, value := range []string{"private", "argon2", "INTO", "127.0.0.1", letter.Token()} {
		require.NotContains(t, traces.String(), value)
	}

	var line map[string]any
	require.NoError(t, json.Unmarshal([]byte(regexp.MustCompile(".*"+traceID+".*").FindString(p.Log.String())), &line))
	require.Equal(t, response.Header.Get("X-Request-Id"), line["request_id"])
}
