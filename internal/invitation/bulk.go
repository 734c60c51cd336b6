package invitation

import (
	"context"
	"encoding/base64"
	"strings"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/sheet"
)

const (
	maxBulkBytes = 512 << 10
	maxBulkRows  = 2000
)

// Bulk is a list of people to invite, as pasted Text or as a file.
type Bulk struct {
	Text, FileBase64 *string
	// Role is for the rows that name none.
	Role    dbmodels.OrganizationRole
	Preview bool
}

// Row is what became of one row of a Bulk.
type Row struct {
	Line    int
	Email   string
	Role    *dbmodels.OrganizationRole
	Invited bool
	Message *string
}

// InviteMembers invites every row that it can, and says why not for the others.
func (s *Service) InviteMembers(ctx context.Context, organizationID string, bulk Bulk) ([]*Row, error) {
	addresses, err := bulk.read()
	if err != nil {
		return nil, err
	}
	rows, emails := make([]*Row, len(addresses)), make([]string, len(addresses))
	for i, address := range addresses {
		emails[i], _ = input.Email("", address.Email) // A malformed one is reported with its row below.
	}
	inviteAll := func(tx *postgres.Tx, organization *dbmodels.Organization) error {
		members, err := membersAmong(ctx, tx, organization, emails...)
		if err != nil {
			return err
		}
		var (
			firstLine = map[string]int{}
			drafts    []draft
			drafted   []*Row
		)
		for i, address := range addresses {
			row := &Row{Line: address.Line, Email: address.Email, Role: &bulk.Role}
			rows[i] = row
			var d draft
			refusal := row.parse(address.Role, firstLine)
			if refusal == nil {
				d, refusal = draftMember(tx, members, row.Email, *row.Role)
			}
			if row.setOutcome(refusal); refusal == nil {
				drafts, drafted = append(drafts, d), append(drafted, row)
			}
		}
		if bulk.Preview || len(drafts) == 0 {
			return nil
		}
		refusals, err := s.sendAll(ctx, tx, drafts)
		for i, refusal := range refusals {
			drafted[i].setOutcome(refusal)
		}
		return err
	}
	return rows, s.intoOrganization(ctx, organizationID, inviteAll)
}

func (r *Row) setOutcome(refusal error) {
	if r.Invited = refusal == nil; !r.Invited {
		r.Message = new(refusal.Error())
	}
}

func (r *Row) parse(roleName string, firstLine map[string]int) error {
	email, err := input.Email("email", r.Email)
	if err != nil {
		return err
	}
	r.Email = email
	if roleName != "" {
		role, err := input.Role("role", roleName)
		if r.Role = &role; err != nil {
			r.Role = nil
			return err
		}
	}
	if line, seen := firstLine[email]; seen {
		return fault.BadInput.New("This address already stands on line %d.", line)
	}
	firstLine[email] = r.Line
	return nil
}

func (b Bulk) read() ([]sheet.Address, error) {
	field, data := "text", []byte(nil)
	switch {
	case (b.Text == nil) == (b.FileBase64 == nil):
		return nil, fault.BadInput.On(field, "Give either `text` or `fileBase64`.")
	case b.Text != nil:
		data = []byte(*b.Text)
	default:
		var err error
		field = "fileBase64"
		if data, err = base64.StdEncoding.DecodeString(strings.TrimSpace(*b.FileBase64)); err != nil {
			return nil, fault.BadInput.On(field, "That is not base64.")
		}
	}
	addresses, err := sheet.Addresses(data, maxBulkBytes, func(text string) bool {
		_, err := input.Role("", text)
		return err == nil
	})
	switch {
	case err != nil:
		return nil, fault.BadInput.On(field, "The list cannot be read: %v.", err)
	case len(addresses) == 0:
		return nil, fault.BadInput.On(field, "There is no address in it.")
	case len(addresses) > maxBulkRows:
		return nil, fault.BadInput.On(field, "It has %d rows; the most at once is %d.", len(addresses), maxBulkRows)
	}
	return addresses, nil
}
