package dashboard

import (
	"strings"

	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

func eraseCustomer(v *visit) (outcome, error) {
	if !v.Customer.IsAccount() || !strings.EqualFold(strings.TrimSpace(v.field("confirmation")), v.Customer.Email) {
		return outcome{}, badInput("confirmation", "This is not the account’s email address.")
	}
	if _, err := client.EraseAccount(v.ctx, v, v.Customer.ID); err != nil {
		return outcome{}, err
	}
	// If the operator is viewing as this account, their cookie holds its name and email address.
	if viewed := v.operator.Viewing; viewed != nil && viewed.Id == v.Customer.ID {
		v.setViewing(nil)
	}
	return done("The account %s is erased.", v.Customer.ID).at(consolePath), nil
}

// eraseDeletedAccount erases someone who has already deleted their account, and so has no page.
func eraseDeletedAccount(v *visit) (outcome, error) {
	id := strings.TrimSpace(v.field("accountId"))
	if !strings.EqualFold(strings.TrimSpace(v.field("confirmation")), "erase") {
		return outcome{}, badInput("confirmation", "Type the word “erase” to confirm.")
	}
	location, err := v.locateByID(id)
	if err != nil {
		return outcome{}, err
	}
	if location != "" {
		return outcome{}, badInput("accountId", "This ID is still in use. Search for it to open its page.")
	}
	_, err = client.EraseAccount(v.ctx, v, id)
	if hasCode(err, codeNotFound) {
		err = badInput("accountId", "No deleted account has this ID.")
	}
	return done("The account %s is erased.", id), err
}
