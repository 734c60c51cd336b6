package request

import (
	"io"
	"net/http"
	"time"
)

const (
	// MaxDiscarded is how much of a request that is too large is read and thrown away.
	MaxDiscarded = 32 << 20

	discardTimeout = 10 * time.Second
)

// DiscardRest flushes the response and then lets the client finish sending, up to a size and time
// limit. Many clients read nothing until they have sent the whole body, and would otherwise see
// only a broken connection.
func DiscardRest(w http.ResponseWriter, r *http.Request) {
	control := http.NewResponseController(w)
	_ = control.Flush()
	_ = control.SetReadDeadline(time.Now().Add(discardTimeout))
	_, _ = io.CopyN(io.Discard, r.Body, MaxDiscarded)
}
