package sheet_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/sheet"
)

func isRole(text string) bool {
	return sheet.Key(text) == "owner" || sheet.Key(text) == "projectsmanager"
}

func TestAListOfAddressesLosesNoEntry(t *testing.T) {
	t.Parallel()
	for text, want := range map[string][]string{
		"a@x.io\r\n\r\nb@x.io":                   {"1|a@x.io|", "3|b@x.io|"},
		"\ufeffa@x.io, b@x.io;c@x.io d@x.io,":    {"1|a@x.io|", "1|b@x.io|", "1|c@x.io|", "1|d@x.io|"},
		"a@x.io Owner\nb@x.io\tProjects Manager": {"1|a@x.io|Owner", "2|b@x.io|Projects Manager"},
		"a@x.io, owner, b@x.io (Owner), c@x.io":  {"1|a@x.io|owner", "1|b@x.io|Owner", "1|c@x.io|"},
		`"a@x.io","Ownr"`:                        {"1|a@x.io|Ownr"},
		"a@x.io, nobody, b@x.io\nNobody":         {"1|a@x.io|", "1|nobody|", "1|b@x.io|", "2|Nobody|"},
		"a.x.io, b@x.io":                         {"1|a.x.io|", "1|b@x.io|"},
		"jo doe@x.io":                            {"1|jo doe@x.io|"},
		"Jo Doe\tjo@x.io\tOwner":                 {"1|jo@x.io|Owner"},
		"jo@x.io,Jo Doe,Owner":                   {"1|jo@x.io|Owner"},
		`"Doe, Jo" <jo@x.io> Owner, Al <a@x.io>`: {`1|"Doe, Jo" <jo@x.io>|Owner`, "1|Al <a@x.io>|"},
		"Doe, Jo <jo@x.io>; Roe, Al <a@x.io>":    {"1|Jo <jo@x.io>|", "1|Al <a@x.io>|"},
		"Staff\nRole;E-mail\nOwner;a@x.io\nx;":   {"3|a@x.io|Owner", "4||x"},
		"Email\nDoe <a@x.io>":                    {"2|Doe <a@x.io>|"},
	} {
		list, err := sheet.Addresses([]byte(text), 1<<10, isRole)
		require.NoError(t, err, text)
		var got []string
		for _, entry := range list {
			got = append(got, fmt.Sprintf("%d|%s|%s", entry.Line, entry.Email, entry.Role))
		}
		require.Equal(t, want, got, text)
	}
}

func TestAListThatCannotBeReadIsRefusedWhole(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"":                          "the file is empty",
		"PK\x03\x04":                "not CSV",
		"email\na@x.io,Owner":       "line 2: the row has 2 cells and the header 1",
		"a@x.io\nemail\nb@x.io":     "line 1: an address stands above the header",
		string(make([]byte, 2<<10)): "larger than 1 KiB",
	} {
		_, err := sheet.Addresses([]byte(text), 1<<10, isRole)
		require.ErrorAs(t, err, new(*sheet.Error))
		require.ErrorContains(t, err, want)
	}
}
