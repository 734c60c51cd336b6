package postgres

import (
	"context"
	"runtime"
	"sync"
	"time"
)

const (
	maxSharers    = 256
	sharedTimeout = 5 * time.Second
)

// Shared lets requests that are waiting at the same moment share one statement.
//
// There is no timer: on an idle server a question is sent at once, alone. No
// answer is stale, because a question only joins a statement that has not been sent yet.
type Shared[K, V any] struct {
	fetch func(context.Context, []K) ([]V, error)
	// maxRunning is kept low, so that under load more questions wait together and share a statement.
	maxRunning int

	mu      sync.Mutex
	running int
	waiting []*share[K, V]
}

type share[K, V any] struct {
	keys   []K
	values []V
	err    error
	done   chan struct{}
}

// NewShared shares calls of fetch, which returns one value for each key, in order.
func NewShared[K, V any](fetch func(context.Context, []K) ([]V, error)) *Shared[K, V] {
	return &Shared[K, V]{fetch: fetch, maxRunning: max(1, runtime.GOMAXPROCS(0)/2)}
}

// Get returns the value for key.
func (s *Shared[K, V]) Get(ctx context.Context, key K) (value V, err error) {
	s.mu.Lock()
	if n := len(s.waiting); n == 0 || len(s.waiting[n-1].keys) == maxSharers {
		s.waiting = append(s.waiting, &share[K, V]{done: make(chan struct{})})
	}
	mine := s.waiting[len(s.waiting)-1]
	at := len(mine.keys)
	mine.keys = append(mine.keys, key)
	if s.running < s.maxRunning {
		s.running++
		go s.drain() //nolint:contextcheck // One request that gives up must not fail the others.
	}
	s.mu.Unlock()

	select {
	case <-ctx.Done():
		return value, ctx.Err()
	case <-mine.done:
	}
	if mine.err != nil {
		return value, mine.err
	}
	return mine.values[at], nil
}

func (s *Shared[K, V]) drain() {
	for {
		s.mu.Lock()
		if len(s.waiting) == 0 {
			s.running--
			s.mu.Unlock()
			return
		}
		next := s.waiting[0]
		s.waiting = s.waiting[1:]
		s.mu.Unlock()

		ctx, cancel := context.WithTimeout(context.Background(), sharedTimeout)
		next.values, next.err = s.fetch(ctx, next.keys)
		cancel()
		close(next.done)
	}
}
