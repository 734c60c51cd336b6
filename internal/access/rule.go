package access

import (
	"slices"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
)

// Rule returns why a standing is not enough, or nil if it is.
type Rule func(*Standing) error

// Visible is the rule of `@signedIn(of:)`.
func Visible(s *Standing) error {
	if !s.Sees() {
		return fault.Missing("")
	}
	return nil
}

// Self is the rule of `@self`.
func Self(s *Standing) error {
	switch {
	case s.holds():
		return nil
	case s.ID == s.Account.ID:
		return fault.Forbidden.New("This API token is bound to one scope, and does not reach the account itself.")
	default:
		return fault.Forbidden.New("Only the account concerned may do this.")
	}
}

// Member is the rule of `@member`.
func Member(can Permission) Rule {
	return func(s *Standing) error {
		if !s.Can(can) {
			return fault.Forbidden.New("This needs the permission %s, which you do not have here.", can)
		}
		return nil
	}
}

// Collaborator is the rule of `@collaborator`. Only a collaborator's role counts,
// not full privileges by another way in: else a Developer or a partner could
// invite themselves, and outlast their removal.
func Collaborator(can string, orMemberCan Permission) Rule {
	return func(s *Standing) error {
		switch {
		case s.Can(orMemberCan):
			return nil
		case s.ProjectRole != nil && (s.ProjectRole.FullPrivileges || slices.Contains(s.ProjectRole.Permissions, can)):
			return s.Entry().Refusal()
		default:
			return fault.Forbidden.New("This needs a collaborator role with %s, or the permission %s where the project lives.", can, orMemberCan)
		}
	}
}

// SessionOnly is the rule of `@sessionOnly`.
func SessionOnly(s *Standing) error {
	if s.byAPIToken {
		return fault.Forbidden.New("An API token may not do this. Sign in.")
	}
	return nil
}

// Staff is the rule of `@staff`.
func Staff(s *Standing) error {
	switch {
	case !s.Account.Staff:
		return fault.Forbidden.New("Only the support team may do this.")
	case !s.Account.TwoFactor:
		return fault.TwoFactorRequired.New("Turn on two-factor authentication before you act for support.")
	default:
		return SessionOnly(s)
	}
}

// Sees reports whether the account knows of the place where the object is, and
// so is told FORBIDDEN where a stranger is told NOT_FOUND.
func (s *Standing) Sees() bool {
	return s.holds() || s.Can(Read) || s.wayIn() != ""
}

// MayFetch reports whether the account may read the object, given its ID.
func (s *Standing) MayFetch() bool {
	switch kind := dbmodels.KindOf(s.ID); {
	case s.holds() || s.Can(Read):
		return true
	case kind == dbmodels.KindProject:
		return s.wayIn() != ""
	case kind == dbmodels.KindProjectOffer:
		return false
	case s.ProjectRole != nil && s.ProjectRole.ID == s.ID:
		return true
	default:
		return Collaborator(catalog.ManageCollaborators, Read)(s) == nil
	}
}
