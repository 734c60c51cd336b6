package endpoint

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"strings"
	"sync"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"
	"github.com/vektah/gqlparser/v2/gqlerror"
)

// cacheBytes limits each cache by memory rather than by count, because documents vary widely in
// size.
const cacheBytes = 16 << 20

// documents caches validated queries, so that a repeated query costs only a map lookup.
type documents struct {
	schema *ast.Schema
	byText cache
	// byHash holds only the queries that a client asked to persist. If it held all of them, anyone
	// could send a hash to confirm a guess at another client's query, including a password written
	// into it.
	byHash cache
}

// find returns the request's document. It supports Apollo's automatic persisted queries.
func (d *documents) find(params *graphql.RawParams) (*document, gqlerror.List) {
	extension := params.Extensions["persistedQuery"]
	if extension == nil {
		return d.fromText(params.Query)
	}
	persisted, _ := extension.(map[string]any)
	hash, _ := persisted["sha256Hash"].(string)
	if persisted["version"] != json.Number("1") || hash == "" {
		return nil, gqlerror.List{badRequest("A persistedQuery needs version 1 and a sha256Hash.")}
	}
	if params.Query == "" {
		if doc := d.byHash.get(hash); doc != nil {
			return doc, nil
		}
		// Clients compare this exact message.
		return nil, gqlerror.List{coded("PERSISTED_QUERY_NOT_FOUND", "PersistedQueryNotFound")}
	}
	if sum := sha256.Sum256([]byte(params.Query)); hex.EncodeToString(sum[:]) != hash {
		return nil, gqlerror.List{badRequest("The sha256Hash is not that of the query.")}
	}
	doc, errs := d.fromText(params.Query)
	if errs == nil {
		d.byHash.add(hash, doc)
	}
	return doc, errs
}

func (d *documents) fromText(query string) (*document, gqlerror.List) {
	if doc := d.byText.get(query); doc != nil {
		return doc, nil
	}
	// The query may be a substring of a much longer URL, which the cache should not keep alive.
	doc, errs := newDocument(d.schema, strings.Clone(query))
	if errs != nil {
		return nil, shorten(errs)
	}
	d.byText.add(doc.text, doc)
	return doc, nil
}

// cache evicts at random, so that a hit writes nothing and readers never wait for one another.
type cache struct {
	mu      sync.RWMutex
	entries map[string]*document
	bytes   int
}

func (c *cache) get(key string) *document {
	c.mu.RLock()
	defer c.mu.RUnlock()
	return c.entries[key]
}

func (c *cache) add(key string, doc *document) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.entries == nil {
		c.entries = map[string]*document{}
	}
	if c.entries[key] != nil {
		return
	}
	c.bytes += doc.bytes
	for oldKey, old := range c.entries {
		if c.bytes <= cacheBytes {
			break
		}
		delete(c.entries, oldKey)
		c.bytes -= old.bytes
	}
	c.entries[key] = doc
}
