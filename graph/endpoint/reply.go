package endpoint

import (
	"bytes"
	"encoding/json"
	"iter"
	"net/http"
	"strconv"
	"strings"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/klauspost/compress/gzip"
	"github.com/vektah/gqlparser/v2/gqlerror"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const (
	// compressFrom is the smallest body that is compressed. It is about one packet, and compressing
	// less than that saves the client no time.
	compressFrom    = 1400
	maxPooledBuffer = 64 << 10
)

// Header values that every response shares.
var (
	plainJSON   = []string{"application/json; charset=utf-8"}
	graphQLJSON = []string{"application/graphql-response+json; charset=utf-8"}
	noStore     = []string{"no-store"}
)

// reply writes the response to an HTTP request, in a media type that the client accepts.
type reply struct {
	w http.ResponseWriter
	r *http.Request

	json, events bool
	// strict is true if the client prefers application/graphql-response+json. With that media type,
	// a response without data has an error status instead of 200.
	strict bool
}

func newReply(w http.ResponseWriter, r *http.Request) reply {
	accept := r.Header.Get("Accept")
	out := reply{w: w, r: r, json: accept == ""}
	var plain, strict float64
	for mediaType, quality := range choices(accept) {
		switch mediaType {
		case "application/graphql-response+json":
			out.json, strict = true, quality
		case "application/json":
			out.json, plain = true, quality
		case "*/*", "application/*":
			out.json = true
		case "text/event-stream":
			out.events = true
		}
	}
	out.strict = strict > 0 && strict >= plain
	return out
}

// choices yields the values that an Accept or Accept-Encoding header allows, each with its q value.
func choices(header string) iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for choice := range strings.SplitSeq(header, ",") {
			name, parameters, _ := strings.Cut(choice, ";")
			quality := 1.0
			if _, q, ok := strings.Cut(parameters, "q="); ok {
				q, _, _ = strings.Cut(q, ";")
				quality, _ = strconv.ParseFloat(strings.TrimSpace(q), 64)
			}
			if quality > 0 && !yield(strings.ToLower(strings.TrimSpace(name)), quality) {
				return
			}
		}
	}
}

// refuse responds to a request that was rejected at the HTTP level, before it could run.
func (out reply) refuse(status int, refusal *gqlerror.Error) {
	if seconds, ok := refusal.Extensions["retryAfter"].(int); ok {
		out.w.Header().Set("Retry-After", strconv.Itoa(seconds))
	}
	out.write(status, &graphql.Response{Errors: gqlerror.List{refusal}})
}

// result answers a well-formed request.
func (out reply) result(response *graphql.Response) {
	switch {
	case len(response.Data) > 0 || !out.strict:
		out.write(http.StatusOK, response)
	case len(response.Errors) > 0 && response.Errors[0].Extensions["code"] == string(fault.Internal):
		out.write(http.StatusInternalServerError, response)
	default:
		out.write(http.StatusBadRequest, response)
	}
}

func (out reply) write(status int, response *graphql.Response) {
	body := takeBuffer()
	defer returnBuffer(body)
	encodeResponse(body, response)

	header := out.w.Header()
	header["Cache-Control"] = noStore
	header["Content-Type"] = plainJSON
	if out.strict {
		header["Content-Type"] = graphQLJSON
	}
	if body.Len() >= compressFrom && out.acceptsGzip() {
		packed := takeBuffer()
		defer returnBuffer(packed)
		compress(packed, body.Bytes())
		body = packed
		header.Set("Content-Encoding", "gzip")
		header.Add("Vary", "Accept-Encoding")
	}
	header["Content-Length"] = []string{strconv.Itoa(body.Len())}
	out.w.WriteHeader(status)
	_, _ = out.w.Write(body.Bytes())
}

func (out reply) acceptsGzip() bool {
	for encoding := range choices(out.r.Header.Get("Accept-Encoding")) {
		if encoding == "gzip" {
			return true
		}
	}
	return false
}

// encodeResponse copies the data verbatim, because encoding/json would scan all of it again. It
// omits "data" if execution never started, which GraphQL distinguishes from null.
func encodeResponse(into *bytes.Buffer, response *graphql.Response) {
	separator := ""
	member := func(key string, value []byte) {
		into.WriteString(separator)
		into.WriteString(key)
		into.Write(value)
		separator = ","
	}
	into.WriteByte('{')
	if len(response.Errors) > 0 {
		member(`"errors":`, mustMarshal(response.Errors))
	}
	if len(response.Data) > 0 {
		member(`"data":`, response.Data)
	}
	if len(response.Extensions) > 0 {
		member(`"extensions":`, mustMarshal(response.Extensions))
	}
	into.WriteByte('}')
}

func mustMarshal(value any) []byte {
	text, err := json.Marshal(value)
	if err != nil {
		panic(err)
	}
	return text
}

var compressors = sync.Pool{New: func() any {
	compressor, _ := gzip.NewWriterLevel(nil, gzip.BestSpeed)
	return compressor
}}

func compress(into *bytes.Buffer, text []byte) {
	compressor := compressors.Get().(*gzip.Writer)
	defer compressors.Put(compressor)
	compressor.Reset(into)
	_, _ = compressor.Write(text) // Writing to a buffer cannot fail.
	_ = compressor.Close()
}

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

func takeBuffer() *bytes.Buffer { return buffers.Get().(*bytes.Buffer) }

func returnBuffer(buffer *bytes.Buffer) {
	if buffer.Cap() <= maxPooledBuffer {
		buffer.Reset()
		buffers.Put(buffer)
	}
}
