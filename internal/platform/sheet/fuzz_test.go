package sheet_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/sheet"
)

func FuzzAnyFileIsReadOrRefused(f *testing.F) {
	for _, seed := range []string{
		"email,role\na@example.com,Owner\n",
		"\xef\xbb\xbfsep=;\r\nTitle\r\nRole;E-mail\r\n\"a;\"\"b\";\"x\ny\"\r\n",
		"\xff\xfee\x00m\x00a\x00i\x00l\x00\t\x00r\x00o\x00l\x00e\x00\n\x00a\x00\t\x00b\x00",
		"email\trole\rJos\xe9 <j@example.com>\tviewer",
		"a@example.com owner, Doe, Jo <b@example.com>; c",
		"PK\x03\x04",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		requireRefusal := func(err error) {
			if err != nil && !errors.Is(err, io.EOF) {
				require.ErrorAs(t, err, new(*sheet.Error))
			}
		}
		isOwner := func(text string) bool { return strings.EqualFold(text, "owner") }
		addresses, err := sheet.Addresses(file, 1<<20, isOwner)
		requireRefusal(err)
		for _, address := range addresses {
			require.True(t, utf8.ValidString(address.Email+address.Role))
		}

		reader, err := sheet.NewReader(bytes.NewReader(file), 1<<20, sheet.Email, sheet.Role)
		for line := 0; err == nil; {
			var row sheet.Row
			if row, err = reader.Next(); err == nil {
				require.Greater(t, row.Line, line)
				require.Len(t, row.Cells, 2)
				require.True(t, utf8.ValidString(strings.Join(row.Cells, " ")))
				line = row.Line
			}
		}
		requireRefusal(err)
	})
}

func FuzzCellsSurviveTheRoundTrip(f *testing.F) {
	f.Add("=1+1", "'@x")
	f.Add(`Żółć, "Inc"; Ltd`, "山田")
	f.Fuzz(func(t *testing.T, first, second string) {
		first, wrongFirst := input.Name("name", first)
		second, wrongSecond := input.Name("name", second)
		if wrongFirst != nil || wrongSecond != nil {
			t.Skip("only names are ever written")
		}
		var file bytes.Buffer
		writer := sheet.NewWriter(&file)
		require.NoError(t, errors.Join(writer.Write("email", "role"), writer.Write(first, second), writer.Flush()))

		reader, err := sheet.NewReader(&file, 1<<20, sheet.Email, sheet.Role)
		require.NoError(t, err)
		row, err := reader.Next()
		require.NoError(t, err)
		require.Equal(t, sheet.Row{Line: 2, Cells: []string{first, second}}, row)
	})
}
