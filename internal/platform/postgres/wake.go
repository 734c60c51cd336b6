package postgres

import (
	"context"
	"slices"
)

// WakeChannel is the LISTEN channel on which topics arrive.
const WakeChannel = "orgdeck_events"

// Wake notifies every replica's listener of a topic, once the transaction has committed.
//
// The NOTIFY is sent after the transaction, because PostgreSQL commits transactions that contain
// one strictly one at a time. A crash in between loses it, so listeners must also poll.
func (tx *Tx) Wake(topic string) { tx.topics = append(tx.topics, topic) }

func (db *DB) notify(ctx context.Context, topics [][]string) ([]struct{}, error) {
	const notifyAll = "SELECT pg_notify('" + WakeChannel + "', topic) FROM unnest((SELECT $1::text[])) AS topic"
	_, err := db.Pool.Exec(ctx, notifyAll, slices.Concat(topics...))
	return make([]struct{}, len(topics)), err
}
