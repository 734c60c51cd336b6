package input

import (
	"strings"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Role returns the member role that text names, by its title or its API value, in any case.
func Role(field, text string) (dbmodels.OrganizationRole, error) {
	text = strings.TrimSpace(text)
	for _, role := range dbmodels.OrganizationRoles {
		if strings.EqualFold(text, string(role)) || strings.EqualFold(text, role.Title()) {
			return role, nil
		}
	}
	return "", fault.BadInput.On(field, "%q is not a member's role. Use Owner or Viewer.", text)
}
