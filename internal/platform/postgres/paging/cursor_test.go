package paging

import (
	"encoding/base64"
	"encoding/binary"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

const someID = "prj_abcdefghijklmnopqrstuvwxyz"

func FuzzCursorIsRefusedOrSafeForPostgreSQL(f *testing.F) {
	for _, key := range []string{"website", "", "1700000000000000", "-1", "9223372036854775807", "a\x00", "\xff"} {
		f.Add(someID+" "+key, true)
		f.Add(someID+" "+key, false)
	}
	f.Add("", false)
	f.Add(encodeCursor("list", someID, "website"), false)
	f.Fuzz(func(t *testing.T, text string, byTime bool) {
		// Anyone can compute the checksum, and a fuzzer would never get past it.
		forged := base64.RawURLEncoding.EncodeToString(
			binary.BigEndian.AppendUint32([]byte(text), checksum("list", text)))
		for _, cursor := range []string{text, forged} {
			id, key, err := decodeCursor("list", cursor, byTime)
			if err != nil {
				require.Equal(t, badCursor(), err)
				continue
			}
			require.NotEmpty(t, dbmodels.KindOf(id))
			if byTime {
				require.InDelta(t, 5000, key.(time.Time).Year(), 4999)
			} else {
				require.True(t, utf8.ValidString(key.(string)) && !strings.Contains(key.(string), "\x00"))
			}
		}
	})
}

func FuzzCursorKeepsItsKeyAndItsList(f *testing.F) {
	f.Add("two words", uint64(1_700_000_000_000_001))
	f.Add("", uint64(0))
	f.Fuzz(func(t *testing.T, name string, micros uint64) {
		name = strings.ReplaceAll(strings.ToValidUTF8(name, "?"), "\x00", "")
		for key, byTime := range map[any]bool{name: false, time.UnixMicro(int64(micros % (1 << 57))): true} {
			cursor := encodeCursor("list", someID, key)
			id, decoded, err := decodeCursor("list", cursor, byTime)
			require.NoError(t, err)
			require.Equal(t, []any{someID, key}, []any{id, decoded})

			_, _, err = decodeCursor("lost", cursor, byTime)
			require.True(t, fault.Is(err, fault.BadInput))
		}
	})
}
