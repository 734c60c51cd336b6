package postgres

import (
	"context"
	"slices"
)

// WakeChannel is the LISTEN channel on which topics arrive.
const WakeChannel = "orgdeck_events"

// Wake has every replica's listener told of a topic, once the transaction has committed.
//
// NOTIFY is sent apart, because commits that hold one take turns at the disk. So
// a crash in between loses it, and listeners must also look by themselves.
func (tx *Tx) Wake(topic string) { tx.topics = append(tx.topics, topic) }

func (db *DB) notify(ctx context.Context, topics [][]string) ([]struct{}, error) {
	_, err := db.Pool.Exec(ctx, "SELECT pg_notify('"+WakeChannel+"', topic) FROM unnest((SELECT $1::text[])) AS topic", slices.Concat(topics...))
	return make([]struct{}, len(topics)), err
}
