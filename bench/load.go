package main

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

const connections = "16"

type request struct{ method, path, token, body string }

func graphQL(token, query string, variables map[string]any) request {
	body, _ := json.Marshal(map[string]any{"query": query, "variables": variables})
	return request{http.MethodPost, "/graphql", token, string(body)}
}

// workload is what one server is asked.
type workload struct {
	name string
	// requests are sent in turn, over and over.
	requests []request
	// marker is in every good answer.
	marker string
	// wanted is in the answer to the first request.
	wanted []string
	// strangersToken must not get a good answer to the first request. A public workload has none.
	strangersToken string
}

// sample is one run of a load generator.
type sample struct {
	Requests, Bad  int
	Rate, P50, P99 float64
}

// client keeps a connection for each goroutine that sends at the same time.
var client = &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: 2 * crowdClients}}

func (s *server) do(ctx context.Context, r request) (*http.Response, error) {
	req, err := http.NewRequestWithContext(ctx, r.method, s.url+r.path, strings.NewReader(r.body))
	if err != nil {
		return nil, err
	}
	req.Header.Set("Authorization", "Bearer "+r.token)
	req.Header.Set("Content-Type", "application/json")
	return client.Do(req)
}

func (s *server) send(ctx context.Context, r request) (string, error) {
	response, err := s.do(ctx, r)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	var body strings.Builder
	_, err = io.Copy(&body, response.Body)
	return body.String(), err
}

// succeed sends a GraphQL request, and fails if its answer holds an error.
func (s *server) succeed(ctx context.Context, r request) error {
	answer, err := s.send(ctx, r)
	if err == nil && strings.Contains(answer, `"errors":`) {
		return fmt.Errorf("a request failed: %.300s", answer)
	}
	return err
}

// check makes sure that the answer is right and that a stranger is refused. It returns the answer's length.
func (s *server) check(ctx context.Context, w workload) (int, error) {
	first := w.requests[0]
	answer, err := s.send(ctx, first)
	if err != nil {
		return 0, err
	}
	for _, text := range append(w.wanted, w.marker) {
		if !strings.Contains(answer, text) {
			return 0, fmt.Errorf("the answer to %s lacks %s: %.500s", w.name, text, answer)
		}
	}
	if first.token = w.strangersToken; first.token != "" {
		if leaked, err := s.send(ctx, first); err != nil || strings.Contains(leaked, w.marker) {
			return 0, cmp.Or(err, fmt.Errorf("a stranger got through in %s", w.name))
		}
	}
	return len(answer), nil
}

// checkRevocation makes sure that the server reads the credential from the database at each request.
func (s *server) checkRevocation(ctx context.Context, w workload, revoke func() error) error {
	if err := revoke(); err != nil {
		return err
	}
	answer, err := s.send(ctx, w.requests[0])
	if strings.Contains(answer, w.marker) {
		return fmt.Errorf("a revoked credential got through in %s", w.name)
	}
	return err
}

// measure runs the workloads that were asked for.
func (b *bench) measure(ctx context.Context, s *server, workloads ...workload) error {
	for _, w := range workloads {
		if !slices.Contains(b.workloads, w.name) {
			continue
		}
		load, err := b.loader(ctx, s, w)
		if err != nil {
			return err
		}
		if err := b.record(s.name, w.name, s.cmd.Process.Pid, load); err != nil {
			return err
		}
	}
	return nil
}

// loader returns a function that has wrk send a workload for some time.
func (b *bench) loader(ctx context.Context, s *server, w workload) (func(time.Duration) (sample, error), error) {
	length, err := s.check(ctx, w)
	if err != nil {
		return nil, err
	}
	var lines bytes.Buffer
	for _, r := range w.requests {
		fmt.Fprintf(&lines, "%s\t%s\t%s\t%s\n", r.method, r.path, r.token, r.body)
	}
	file := filepath.Join(b.dir, w.name+".tsv")
	// Each run goes on where the last one stopped, so that every write of C changes a role.
	sent := 1
	return func(span time.Duration) (run sample, err error) {
		out, err := output(exec.CommandContext(ctx, "wrk", "-t1", "-c"+connections, "--timeout=15s",
			fmt.Sprintf("-d%.0fs", span.Seconds()),
			"-s", filepath.Join("bench", "load.lua"), s.url, "--",
			file, w.marker, strconv.Itoa(length*8/10), strconv.Itoa(sent)))
		if err == nil {
			err = json.Unmarshal(out[bytes.LastIndexByte(out, '{'):], &run)
		}
		sent += run.Requests
		return run, err
	}, os.WriteFile(file, lines.Bytes(), 0o600)
}

// record warms up, and keeps the median of the runs. Any bad answer fails the benchmark.
func (b *bench) record(serverName, workloadName string, pid int, load func(time.Duration) (sample, error)) error {
	if b.warmUp > 0 {
		if _, err := load(b.warmUp); err != nil {
			return err
		}
	}
	r := result{
		server: serverName, workload: workloadName, serverCPU: -cpuTime(pid), databaseCPU: -cpuTime(b.postmaster()),
	}
	requests := 0
	for range b.runs {
		run, err := load(b.span)
		if err != nil || run.Bad > 0 || run.Requests == 0 {
			return cmp.Or(err, fmt.Errorf("%d of %d answers to %s were bad", run.Bad, run.Requests, workloadName))
		}
		r.runs, requests = append(r.runs, run), requests+run.Requests
		r.residentMB = max(r.residentMB, residentMB(pid))
	}
	slices.SortFunc(r.runs, func(a, b sample) int { return cmp.Compare(a.Rate, b.Rate) })
	r.serverCPU = (r.serverCPU + cpuTime(pid)) / time.Duration(requests)
	r.databaseCPU = (r.databaseCPU + cpuTime(b.postmaster())) / time.Duration(requests)
	b.results = append(b.results, r)
	log.Printf("%s, %s: %.0f a second", serverName, workloadName, r.median().Rate)
	return nil
}
