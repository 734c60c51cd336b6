package organization

import (
	"bytes"
	"cmp"
	"compress/flate"
	"context"
	"io"
	"strconv"
	"strings"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/sheet"
)

// maxReviewRows bounds ReviewCSV, which holds the whole file in memory. The schema states it.
const maxReviewRows = 100_000

// ReadInTurn runs read, which fetches one batch of a review, once the caller may. See [access.Turn].
type ReadInTurn func(read func() error) error

// ReviewCSV returns everyone who has a way into an organization's projects, as CSV.
func (s *Service) ReviewCSV(ctx context.Context, id string, inTurn ReadInTurn) (string, error) {
	var rows int
	err := inTurn(func() (err error) {
		rows, err = s.Gate.ReviewSize(ctx, id)
		return err
	})
	if err != nil {
		return "", err
	}
	if rows > maxReviewRows {
		return "", fault.NotEligible.New("The review has %d rows, and `accessReviewCsv` returns at most %d. "+
			"Download it from `accessReviewCsvUrl` instead, which has no limit.", rows, maxReviewRows)
	}
	// Several reviews may be under way at once, each waiting for its next turn. Compressed, they
	// take a small part of their final size meanwhile.
	var packed bytes.Buffer
	packer, _ := flate.NewWriter(&packed, flate.BestSpeed) // It fails only for an unknown level.
	size := &countingWriter{Writer: packer}
	if err := cmp.Or(s.writeReview(ctx, size, id, inTurn), packer.Close()); err != nil {
		return "", err
	}
	var text strings.Builder
	text.Grow(size.written)
	_, err = io.CopyN(&text, flate.NewReader(&packed), int64(size.written))
	return text.String(), err
}

type countingWriter struct {
	io.Writer
	written int
}

func (w *countingWriter) Write(p []byte) (int, error) {
	w.written += len(p)
	return w.Writer.Write(p)
}

// writeReview writes the CSV a batch at a time. It writes nothing if the first batch fails.
func (s *Service) writeReview(ctx context.Context, to io.Writer, id string, inTurn ReadInTurn) error {
	csv := sheet.NewWriter(to)
	// Flush reports the first failure of any Write.
	_ = csv.Write("project", "project_id", "name", "email", "member_role", "two_factor",
		"allowed", "via", "collaborator_role", "full_privileges", "permissions", "explanation")
	for review := s.Gate.ReadReview(id); !review.Done(); {
		var entries []*access.ReviewEntry
		err := inTurn(func() (err error) {
			entries, err = review.Next(ctx)
			return err
		})
		if err != nil {
			return err
		}
		for _, entry := range entries {
			_ = csv.Write(cellsOf(entry)...)
		}
		if err := csv.Flush(); err != nil {
			return err
		}
	}
	return nil
}

func cellsOf(entry *access.ReviewEntry) []string {
	var memberRole, role string
	if entry.MemberRole != nil {
		memberRole = entry.MemberRole.Title()
	}
	d := entry.Access
	if d.Role != nil {
		role = d.Role.Name
	}
	return []string{
		entry.Project.Name, entry.Project.ID, d.Account.Name, d.Account.Email, memberRole,
		strconv.FormatBool(d.Account.TwoFactor), strconv.FormatBool(d.Allowed), string(*d.Via), role,
		strconv.FormatBool(d.FullPrivileges), strings.Join(d.Permissions, " "), d.Explanation(),
	}
}
