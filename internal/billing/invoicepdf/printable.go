package invoicepdf

import (
	"cmp"
	"strings"
	"sync"
	"unicode"

	"github.com/gosimple/unidecode"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
)

var font = sync.OnceValue(func() *sfnt.Font {
	parsed, err := sfnt.Parse(goregular.TTF)
	if err != nil {
		panic(err) // The font is compiled in.
	}
	return parsed
})

// printable transliterates the characters that the font has no glyph for, which would otherwise
// show as boxes. The font covers Latin, Greek and Cyrillic.
func printable(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch glyph, _ := font().GlyphIndex(nil, r); {
		case glyph != 0 || r == '\n':
			out.WriteRune(r)
		case !unicode.In(r, unicode.Mn, unicode.Cf):
			out.WriteString(cmp.Or(unidecode.Unidecode(string(r)), "?"))
		}
	}
	return out.String()
}
