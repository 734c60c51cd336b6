package main

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// measureFloor has pgbench do each workload as one prepared statement, with no API server
// in between. A script's \gset fails unless exactly one row comes back.
func (b *bench) measureFloor(ctx context.Context) error {
	for _, name := range []string{"A", "B", "C"} {
		if !slices.Contains(b.workloads, name) {
			continue
		}
		err := b.record(floorName, name, -1, func(span time.Duration) (sample, error) {
			return b.pgbench(ctx, name, span)
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *bench) pgbench(ctx context.Context, workload string, span time.Duration) (run sample, err error) {
	cmd := exec.CommandContext(ctx, "pgbench", "--no-vacuum", "--client="+connections, "--protocol=prepared",
		fmt.Sprintf("--time=%.0f", span.Seconds()),
		fmt.Sprint("--define=organizations=", b.organizations),
		"--file="+filepath.Join(peersDir, "floor-"+workload+".sql"),
		"--log", "--sampling-rate=0.1", "--log-prefix="+filepath.Join(b.dir, "floor"),
		b.databaseURL("postgres", "peers"))
	out, err := output(cmd)
	if err != nil {
		return run, err
	}
	figures := map[string]any{
		"actually processed: ": &run.Requests, "failed transactions: ": &run.Bad, "tps = ": &run.Rate,
	}
	for label, into := range figures {
		_, after, _ := strings.Cut(string(out), label)
		if _, err := fmt.Sscan(after, into); err != nil {
			return run, fmt.Errorf("pgbench printed no %q", label)
		}
	}

	logs, _ := filepath.Glob(filepath.Join(b.dir, "floor.*"))
	log, err := os.ReadFile(logs[0])
	if err != nil {
		return run, err
	}
	var millis []float64
	for line := range strings.Lines(string(log)) {
		micros, _ := strconv.ParseFloat(strings.Fields(line)[2], 64)
		millis = append(millis, micros/1000)
	}
	slices.Sort(millis)
	run.P50, run.P99 = millis[len(millis)/2], millis[len(millis)*99/100]
	return run, os.Remove(logs[0])
}
