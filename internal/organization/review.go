package organization

import (
	"context"
	"strconv"
	"strings"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/sheet"
)

// maxReviewRows bounds the memory and the time of one request.
const maxReviewRows = 100_000

// ReviewCSV returns everyone who has a way into an organization's projects, as CSV.
func (s *Service) ReviewCSV(ctx context.Context, id string) (string, error) {
	standings, whole, err := s.Gate.WholeReview(ctx, id, maxReviewRows)
	if err != nil {
		return "", err
	}
	if !whole {
		return "", fault.NotEligible.New("The review has more than %d rows, too many for one file. Page through `accessReview` instead.", maxReviewRows)
	}

	var text strings.Builder
	csv := sheet.NewWriter(&text)
	// Flush reports the first failure of any write.
	_ = csv.Write("project", "project_id", "name", "email", "member_role", "two_factor",
		"allowed", "via", "collaborator_role", "full_privileges", "permissions", "explanation")
	for _, standing := range standings {
		entry := standing.Entry()
		var memberRole, role string
		if standing.MemberRole != nil {
			memberRole = standing.MemberRole.Title()
		}
		if entry.Role != nil {
			role = entry.Role.Name
		}
		_ = csv.Write(standing.Project.Name, standing.Project.ID, entry.Account.Name, entry.Account.Email, memberRole,
			strconv.FormatBool(entry.Account.TwoFactor), strconv.FormatBool(entry.Allowed), string(*entry.Via), role,
			strconv.FormatBool(entry.FullPrivileges), strings.Join(entry.Permissions, " "), entry.Explanation())
	}
	err = csv.Flush()
	return text.String(), err
}
