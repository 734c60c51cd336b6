package sheet_test

import (
	"bytes"
	"errors"
	"io"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/orgdeck/orgdeck/internal/platform/sheet"
)

const clean = "name,email,role\nJosé Müller,jose@example.com,Owner\n\"O’Neil, Šárka\",sarka@example.com,Viewer\n"

func read(r io.Reader) ([]sheet.Row, error) {
	reader, err := sheet.NewReader(r, 4<<20, sheet.Column{Name: "name"}, sheet.Email, sheet.Role)
	if err != nil {
		return nil, err
	}
	var rows []sheet.Row
	for {
		row, err := reader.Next()
		if errors.Is(err, io.EOF) {
			return rows, nil
		} else if err != nil {
			return nil, err
		}
		rows = append(rows, row)
	}
}

func encode(t *testing.T, as encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := as.NewEncoder().String(text)
	require.NoError(t, err)
	return encoded
}

func TestEveryWayOfSavingAFileReadsAlike(t *testing.T) {
	t.Parallel()
	separated := func(by string) string {
		return strings.NewReplacer(", ", ", ", ",", by).Replace(clean)
	}
	for name, file := range map[string]string{
		"clean":             clean,
		"byte-order mark":   "\ufeff" + clean,
		"mark and quotes":   "\ufeff" + strings.Replace(clean, "name", `"name"`, 1),
		"UTF-16":            encode(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), separated("\t")),
		"UTF-16 big-endian": encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean),
		"UTF-16 unmarked":   encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean),
		"UTF-16BE unmarked": encode(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), clean),
		"UTF-32":            encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"Windows-1252":      encode(t, charmap.Windows1252, clean),
		"semicolons":        separated(";"),
		"tabs":              separated("\t"),
		"sep= line":         "sep=:\r\n" + separated(":"),
		"CRLF":              strings.ReplaceAll(clean, "\n", "\r\n"),
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"no last ending":    strings.TrimSpace(clean),
		"typed header":      strings.Replace(clean, "name,email,role", " NAME , E-mail ,Role:", 1),
		"title":             "Staff; exported by it@example.com on Monday\n\"Name\n,,\n" + clean,
		"empty rows":        strings.ReplaceAll(clean, "\n", "\n\n , ,\n") + "\x1a",
		"trailing cells":    strings.ReplaceAll(clean, "r\n", "r,,\n"),
		"header repeated":   clean + "name,email,role\n",
		"padded": "name,email,role\n José Müller\u00a0, jose@example.com ,Owner\n" +
			" \"O’Neil, Šárka\" ,sarka@example.com,Viewer",
		"other columns": "Role,Notes,Email address,,Name\nOwner,\"two\nlines\",jose@example.com,1,José Müller\n" +
			"Viewer,5\" disk,sarka@example.com,2,\"O’Neil, Šárka\"\n",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			rows, err := read(iotest.OneByteReader(strings.NewReader(file)))
			require.NoError(t, err)
			for i := range rows {
				rows[i].Line = 0
			}
			require.Equal(t, []sheet.Row{
				{Cells: []string{"José Müller", "jose@example.com", "Owner"}},
				{Cells: []string{"O’Neil, Šárka", "sarka@example.com", "Viewer"}},
			}, rows)
		})
	}
}

func TestRowsKeepTheirLinesAndTheirQuotes(t *testing.T) {
	t.Parallel()
	rows, err := read(strings.NewReader("Title\r\n\r\nname,email,role\r\n" +
		"\"two\r\nlines\",a@example.com\r\n" +
		`Jo "JJ" Doe,"Doe, Jo" <jo@example.com>,"say ""hi"""` + "\r\n" +
		"Doe, Jo,jo@example.com,Owner\r\n"))

	require.NoError(t, err)
	require.Equal(t, []sheet.Row{
		{Line: 4, Cells: []string{"two\nlines", "a@example.com", ""}},
		{Line: 6, Cells: []string{`Jo "JJ" Doe`, `"Doe, Jo" <jo@example.com>`, `say "hi"`}},
		{
			Line: 7, Cells: []string{"Doe", "Jo", "jo@example.com"},
			Problem: `the row has 4 cells and the header 3; put quotes around a cell that contains ","`,
		},
	}, rows)
}

func TestAnAmbiguousFileIsRefusedWithItsLineAndCause(t *testing.T) {
	t.Parallel()
	named := func(as encoding.Encoding, name string) string {
		return encode(t, as, "name,email,role\n"+name+",a@example.com,Owner\n")
	}
	const notWestern = "line 2: the text is neither UTF-8 nor plausible as Windows-1252"
	for name, c := range map[string]struct{ file, want string }{
		"empty": {" \n", "the file is empty"},
		"xlsx": {
			"PK\x03\x04\x14\x00",
			`.xlsx, .ods, .numbers) or a ZIP archive, not CSV; save the file as "CSV UTF-8"`,
		},
		"binary":         {"name,email,role\n\x00\x01", "line 2: this is not text"},
		"no header":      {"Jo,jo@example.com,Owner", "must name the columns name, email, role"},
		"missing column": {"Title\nname;email\n", "line 2: the header has no column named role"},
		"column twice":   {"name,email,E-Mail,role\n", "line 1: two columns are headed email"},
		"row above header": {
			"Jo,jo@example.com,Owner\n" + clean,
			"line 1: an address stands above the header in line 2",
		},
		"open quote": {clean + "\"Jo,jo@example.com,Owner\nAl,al@example.com,Owner\n", "line 4: a quote"},
		"stray quote": {
			"name,email,role\nJo,jo@example.com,\"Owner\n\"Al\",al@example.com,Owner\n",
			"line 2: a quote",
		},
		"two encodings":  {clean + "Jos\xe9,j@example.com,Owner", "line 4: the encoding differs from that of line 2"},
		"lost character": {clean + "Jos\ufffd,j@example.com,Owner", "line 4: a character was lost"},
		"Cyrillic":       {named(charmap.Windows1251, "Иван"), notWestern},
		"Polish":         {named(charmap.Windows1250, "Michał"), notWestern},
		"Mac Roman":      {named(charmap.Macintosh, "José"), notWestern},
		"DOS":            {named(charmap.CodePage850, "José"), notWestern},
		"Shift JIS":      {named(japanese.ShiftJIS, "山田太郎"), notWestern},
		"endless line":   {clean + strings.Repeat("x", 2<<20), "line 4: the line is longer than 1 MiB"},
		"too large":      {clean + strings.Repeat(strings.Repeat(" ", 1023)+"\n", 4<<10), "larger than 4 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, err := read(strings.NewReader(c.file))
			require.ErrorAs(t, err, new(*sheet.Error))
			require.ErrorContains(t, err, c.want)
		})
	}
}

func TestFormulasStayTextAndSurviveTheRoundTrip(t *testing.T) {
	t.Parallel()
	for name, written := range map[string]string{
		"=1+1": "'=1+1", "+49": "'+49", "-Jo-": "'-Jo-", "@jo": "'@jo", "\t=1": "'\t=1",
		"'=1": "''=1", "'t Hooft": "'t Hooft", "Jo = Al": "Jo = Al",
	} {
		var file bytes.Buffer
		writer := sheet.NewWriter(&file)
		require.NoError(t, writer.Write("name", "email", "role"))
		require.NoError(t, writer.Write(name, "", ""))
		require.NoError(t, writer.Flush())
		require.Equal(t, "name,email,role\n"+written+",,\n", file.String())

		rows, err := read(&file)
		require.NoError(t, err)
		require.Equal(t, name, rows[0].Cells[0])
	}
}
