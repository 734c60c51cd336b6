package paging

import (
	"encoding/base64"
	"encoding/binary"
	"hash/crc32"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// A cursor holds a row's ID and sort key, so it still works after that row is deleted. Its checksum
// covers the list's name, so a damaged cursor, or one from another list, is refused. It needs no
// signature, since a forged cursor can only point to another place in the same list.
func encodeCursor(list, id string, key any) string {
	text, _ := key.(string)
	if at, ok := key.(time.Time); ok {
		text = strconv.FormatInt(at.UnixMicro(), 10)
	}
	body := id + " " + text
	return base64.RawURLEncoding.EncodeToString(binary.BigEndian.AppendUint32([]byte(body), checksum(list, body)))
}

func decodeCursor(list, cursor string, byTime bool) (id string, key any, err error) {
	raw, err := base64.RawURLEncoding.Strict().DecodeString(cursor)
	if err != nil || len(raw) < crc32.Size {
		return "", nil, badCursor()
	}
	body, sum := string(raw[:len(raw)-crc32.Size]), binary.BigEndian.Uint32(raw[len(raw)-crc32.Size:])
	id, text, _ := strings.Cut(body, " ")
	storable := utf8.ValidString(text) && !strings.Contains(text, "\x00")
	if sum != checksum(list, body) || dbmodels.KindOf(id) == "" || !storable {
		return "", nil, badCursor()
	}
	if !byTime {
		return id, text, nil
	}
	micros, err := strconv.ParseUint(text, 10, 57) // some 4,000 years, well inside PostgreSQL's range
	if err != nil {
		return "", nil, badCursor()
	}
	return id, time.UnixMicro(int64(micros)), nil
}

func checksum(list, body string) uint32 {
	return crc32.ChecksumIEEE([]byte(list + " " + body))
}

func badCursor() error {
	return fault.BadInput.On("after",
		"That is not a cursor of this list. Use an `endCursor` or a `cursor` that the list returned.")
}
