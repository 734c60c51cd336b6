package billing

import (
	"cmp"
	"context"
	"maps"
	"strings"
	"unicode/utf8"

	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/event"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
)

// A billing address within these limits fits on an invoice's first page.
const (
	maxAddressLines  = 10
	maxAddressLength = 500
	maxTaxIDLength   = 50
)

// UpdateDetails sets who future invoices are made out to.
func (s *Service) UpdateDetails(ctx context.Context, scopeID string, typed catalog.Party) (*Summary, error) {
	details, err := cleanDetails(typed)
	if err != nil {
		return nil, err
	}
	return s.summaryAfter(ctx, scopeID, s.write(ctx, scopeID, func(l *ledger) error {
		if before, after := detailValues(l.Details), detailValues(details); !maps.Equal(before, after) {
			l.record(ctx, event.Event{Action: event.BillingDetailsUpdated, Before: before, After: after})
		}
		l.Details = details
		return nil
	}))
}

func cleanDetails(typed catalog.Party) (*catalog.Party, error) {
	name, nameErr := input.Name("name", typed.Name)
	email, emailErr := input.Email("email", typed.Email)
	address, addressErr := cleanAddress(typed.Address)
	if err := cmp.Or(nameErr, emailErr, addressErr); err != nil {
		return nil, err
	}
	details := &catalog.Party{
		Name: name, Email: email, Address: address, Country: strings.ToUpper(strings.TrimSpace(typed.Country)),
	}
	if !catalog.IsCountry(details.Country) {
		return nil, fault.BadInput.On("country",
			"That is not a country's code. Give its two letters from ISO 3166-1, such as IT or GB.")
	}
	if typed.TaxID != nil && strings.TrimSpace(*typed.TaxID) != "" {
		taxID, err := input.Line("taxId", *typed.TaxID, maxTaxIDLength)
		if err != nil {
			return nil, err
		}
		details.TaxID = &taxID
	}
	return details, nil
}

func cleanAddress(typed string) (string, error) {
	var lines []string
	for line := range strings.Lines(typed) {
		if strings.TrimSpace(line) == "" {
			continue
		}
		line, err := input.Line("address", line, maxAddressLength)
		if err != nil {
			return "", err
		}
		lines = append(lines, line)
	}
	address := strings.Join(lines, "\n")
	if len(lines) == 0 || len(lines) > maxAddressLines || utf8.RuneCountInString(address) > maxAddressLength {
		return "", fault.BadInput.On("address",
			"Give an address of 1 to %d lines and at most %d characters.", maxAddressLines, maxAddressLength)
	}
	return address, nil
}

func detailValues(details *catalog.Party) event.Values {
	if details == nil {
		return nil
	}
	values := event.Values{
		"name": details.Name, "email": details.Email, "address": details.Address, "country": details.Country,
	}
	if details.TaxID != nil {
		values["taxId"] = *details.TaxID
	}
	return values
}
