// Package turnstile limits how much work runs at once for one key, such as a scope's ID. The rest
// waits in the process, first come first served, and holds no database connection meanwhile.
package turnstile

import (
	"context"
	"sync"
)

// Turnstile is a semaphore for each key. It keeps nothing for a key that is not in use.
type Turnstile struct {
	slots int

	mu     sync.Mutex
	queues map[string]*queue
}

type queue struct {
	taken chan struct{}
	// users counts those that hold a slot or wait for one.
	users int
}

// New returns a Turnstile that lets so many pass at once for each key.
func New(slots int) *Turnstile {
	return &Turnstile{slots: slots, queues: map[string]*queue{}}
}

// Enter waits for one of a key's slots, or until ctx ends. Call leave once to give the slot back.
func (t *Turnstile) Enter(ctx context.Context, key string) (leave func(), err error) {
	q := t.join(key)
	select {
	case <-ctx.Done():
		t.quit(key, q)
		return nil, ctx.Err()
	case q.taken <- struct{}{}:
		return func() {
			<-q.taken
			t.quit(key, q)
		}, nil
	}
}

func (t *Turnstile) join(key string) *queue {
	t.mu.Lock()
	defer t.mu.Unlock()
	q := t.queues[key]
	if q == nil {
		q = &queue{taken: make(chan struct{}, t.slots)}
		t.queues[key] = q
	}
	q.users++
	return q
}

func (t *Turnstile) quit(key string, q *queue) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if q.users--; q.users == 0 {
		delete(t.queues, key)
	}
}
