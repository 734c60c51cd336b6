package input_test

import (
	"net/mail"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
)

// Each table maps an input to its cleaned form, or to "" if it is refused. The tables also seed the
// fuzzers.
var (
	emails = map[string]string{
		" Ada.L+Work@Example.COM\n": "ada.l+work@example.com", "MAILTO:ada@example.com": "ada@example.com",
		"Doe, Jo <jo@example.com>": "jo@example.com", "jo@example.com <mailto:jo@example.com>": "jo@example.com",
		"o'brien@example.com": "o'brien@example.com", "ZOE\u0308@bücher.example": "zo\u00eb@bücher.example",

		"": "", "ada": "", "ada@": "", "@example.com": "",
		"ada@example": "", "ada@example..com": "", "ada@example.com.": "",
		"a da@example.com": "", `"a da"@example.com`: "", "ada@[127.0.0.1]": "", "ada@example.com (Ada)": "",
		"a@example.com, b@example.com": "", "a@example.com, Bob <b@example.com>": "",
		"A <a@example.com>, B <b@example.com>": "", "ada@example.com\r\nBcc: eve@example.com": "",
		"mailto:ada@example.com?subject=Hi": "", "=?utf-8?q?eve?=@example.com": "",
		"a\u200bda@example.com": "", "\xff@example.com": "", strings.Repeat("a", 243) + "@example.com": "",
	}
	names = map[string]string{
		"  Ada Lovelace\n": "Ada Lovelace", "E\u0301mile": "\u00c9mile",
		"李": "李", "می\u200cخواهم": "می\u200cخواهم", "👩\u200d🔬": "👩\u200d🔬",
		strings.Repeat("e\u0301", 100): strings.Repeat("\u00e9", 100),

		"": "", " \u00a0": "", "\u200b": "", "a\nb": "", "a\tb": "", "a\x00b": "",
		"a\u2028b": "", "a\u202eb": "", "a\xffb": "", strings.Repeat("a", 101): "",
	}
	slugs = map[string]string{
		" Acme-2 ": "acme-2", "a": "a", strings.Repeat("a", 60): strings.Repeat("a", 60),

		"": "", "-a": "", "a-": "", "a--b": "", "a b": "", "a_b": "", "a/b": "", "é": "", "a\nb": "",
		strings.Repeat("a", 61): "",
	}
)

type cleaner func(field, text string) (string, error)

func TestWhatIsTypedIsCleanedOrRefused(t *testing.T) {
	for field, c := range map[string]struct {
		clean cleaner
		table map[string]string
	}{"email": {input.Email, emails}, "name": {input.Name, names}, "slug": {input.Slug, slugs}} {
		for typed, want := range c.table {
			got, err := c.clean(field, typed)
			require.Equal(t, want, got, "%s %q", field, typed)
			require.Equal(t, want == "", err != nil, "%s %q", field, typed)
		}
	}
}

func TestSlugMadeFromANameIsReadable(t *testing.T) {
	for name, want := range map[string]string{
		"Acme, Inc.": "acme-inc", "Société Générale": "societe-generale", "Москва": "moskva", "北京": "bei-jing",
		"a_b": "a-b", "!!!": "organization",
	} {
		require.Equal(t, want, input.SlugFor(name))
	}
}

// fuzz checks the properties that every cleaner has, and passes each cleaned value to check for
// those that are particular to this one.
func fuzz(f *testing.F, clean cleaner, seeds map[string]string, check func(t *testing.T, kept string)) {
	for typed := range seeds {
		f.Add(typed)
	}
	f.Fuzz(func(t *testing.T, typed string) {
		kept, err := clean("field", typed)
		if err != nil {
			require.True(t, fault.Is(err, fault.BadInput))
			require.Equal(t, "field", fault.As(err).Field)
			return
		}
		require.NotEmpty(t, kept)
		require.True(t, utf8.ValidString(kept) && norm.NFC.IsNormalString(kept), "%q", kept)
		require.False(t, strings.ContainsFunc(kept, unicode.IsControl), "%q", kept)
		again, err := clean("field", kept)
		require.NoError(t, err)
		require.Equal(t, kept, again)
		check(t, kept)
	})
}

func FuzzEmail(f *testing.F) {
	fuzz(f, input.Email, emails, func(t *testing.T, kept string) {
		recipients, err := mail.ParseAddressList(kept)
		require.NoError(t, err)
		require.Equal(t, []*mail.Address{{Address: kept}}, recipients)
		require.LessOrEqual(t, len(kept), 254)
	})
}

func FuzzName(f *testing.F) {
	fuzz(f, input.Name, names, func(t *testing.T, kept string) {
		require.LessOrEqual(t, utf8.RuneCountInString(kept), 100)
		withSuffix := input.SlugFor(kept) + "-123456789"
		slug, err := input.Slug("slug", withSuffix)
		require.NoError(t, err)
		require.Equal(t, withSuffix, slug)
	})
}

func FuzzSlug(f *testing.F) {
	fuzz(f, input.Slug, slugs, func(t *testing.T, kept string) {
		require.Empty(t, strings.Trim(kept, "abcdefghijklmnopqrstuvwxyz0123456789-"))
	})
}
