package sheet

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"regexp"
	"strings"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const saveAsUTF8 = `save the file as "CSV UTF-8"`

// notCSV holds the first bytes of files that get mistaken for CSV.
var notCSV = map[string]string{
	"PK\x03\x04":       "a workbook (.xlsx, .ods, .numbers) or a ZIP archive",
	"\xd0\xcf\x11\xe0": "an Excel workbook (.xls)",
	"%PDF-":            "a PDF",
	"\x1f\x8b":         "a gzip archive",
	`{\rtf`:            "a rich text document",
}

// decode converts UTF-16 and UTF-32 to UTF-8. It returns other text unchanged, because UTF-8 and
// Windows-1252 cannot be told apart until the first non-ASCII character. lines.next handles that.
func decode(r *bufio.Reader) (io.Reader, error) {
	head, err := r.Peek(256)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	startsWith := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	for mark, kind := range notCSV {
		if startsWith(mark) {
			return nil, &Error{Cause: "this is " + kind + ", not CSV; " + saveAsUTF8}
		}
	}

	// UTF-16 without a byte-order mark is recognized by the zero byte in each ASCII character.
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case startsWith("\xff\xfe\x00\x00"), startsWith("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM).NewDecoder().Reader(r), nil
	case startsWith("\xff\xfe"), startsWith("\xfe\xff"), zeros[1] > len(head)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	case zeros[0] > len(head)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder().Reader(r), nil
	}
	return r, nil
}

// garbled matches what other code pages look like when read as Windows-1252.
var garbled = regexp.MustCompile(strings.Join([]string{
	`[\x00\x{80}-\x{9f}\x{fffd}]`, // bytes that Windows-1252 does not define
	`[À-ÿ]{4}|[^[:ascii:]]{5}`,    // Cyrillic, Greek, Hebrew, Arabic, CJK
	`\p{Ll}[À-ÖØ-ÞŠŒŽŸ]`,          // Mac Roman: "JosŽ"
	`[ƒˆ˜¤¦¨¬¯¸]`,                 // signs that nobody types
	`\pL[‚†‡‰¢¥±µ¶¼¾]`,            // DOS: "Jos‚"
	`[†‡‰¢£¥±¶¼¾]\p{Ll}`,          // Central European: "£ukasz"
	`\pL[¡£§³¹¿„”•…]\p{Ll}`,       // Central European: "Ma³gorzata"
	`\p{Ll}{2}[³¹]`,               // Central European: "Micha³"
	`[ÂÃ][\x{a0}-¿]`,              // UTF-8 within the same line: "JosÃ©"
}, "|"))

func fromWindows1252(line string) (string, bool) {
	text, err := charmap.Windows1252.NewDecoder().String(line)
	return text, err == nil && !garbled.MatchString(text)
}
