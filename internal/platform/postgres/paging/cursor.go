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

// A cursor is a row's ID and sort key, so it stays good when that row goes. Its
// checksum covers the list's name, which tells a foreign or damaged one from
// ours. It needs no signature: a forged one only moves within the same list.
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
	if sum != checksum(list, body) || dbmodels.KindOf(id) == "" || !utf8.ValidString(text) || strings.Contains(text, "\x00") {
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
	return fault.BadInput.On("after", "That is not a cursor of this list. Use an `endCursor` or a `cursor` that the list returned.")
}
