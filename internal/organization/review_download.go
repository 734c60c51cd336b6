package organization

import (
	"cmp"
	"context"
	"mime"
	"net/http"
	"strings"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/signedlink"
)

const (
	reviewLink signedlink.Kind = "access review link"
	// ReviewRoute is the pattern that ServeReview answers.
	ReviewRoute = "GET /access-reviews/{organization}/{credential}"
	// batchWriteTimeout replaces the server's limit for a whole response, which a large review may outlast.
	batchWriteTimeout = time.Minute
)

// ReviewURL returns a short-lived link to an organization's review as CSV. It names the caller's
// credential, and works only while that may read the organization.
func (s *Service) ReviewURL(caller *access.Caller, id string) string {
	ref := caller.Ref()
	subject := id + "/" + strings.TrimSuffix(ref.CredentialID+"."+ref.ActFor, ".")
	return s.PublicURL + "/access-reviews/" + subject + "?" + reviewLink.Sign(s.Keys, subject, s.DB.Now())
}

// ServeReview streams the review that a ReviewURL leads to.
func (s *Service) ServeReview(w http.ResponseWriter, r *http.Request) {
	ctx, id, credential := r.Context(), r.PathValue("organization"), r.PathValue("credential")
	w.Header().Set("Cache-Control", "private, no-store")
	started := false
	err := fault.Missing("")
	if reviewLink.Valid(s.Keys, id+"/"+credential, r.URL.Query(), s.DB.Now()) {
		err = s.writeReview(ctx, w, id, func(read func() error) error {
			if err := s.readIfAllowed(ctx, id, credential, read); err != nil {
				return err
			}
			_ = http.NewResponseController(w).SetWriteDeadline(time.Now().Add(batchWriteTimeout))
			if started {
				return nil
			}
			err := s.setDownloadHeaders(ctx, w, id)
			started = err == nil
			return err
		})
	}

	if err != nil && fault.As(err) == nil && ctx.Err() == nil {
		s.Log.ErrorContext(ctx, "an access review's download failed", "error", err)
	}
	switch {
	case err == nil:
	case started:
		panic(http.ErrAbortHandler) // This breaks the connection, so that half a file cannot pass for the whole.
	case fault.Is(err, fault.NotFound):
		http.Error(w, "This link has expired or is incomplete. Get a new one from the access review.",
			http.StatusNotFound)
	default:
		http.Error(w, "The review cannot be read just now. Try again in a moment.", http.StatusServiceUnavailable)
	}
}

// readIfAllowed checks the rule of `accessReviewCsvUrl` again, and reads one batch in its turn. The
// turn ends before the batch is sent, so a slow client holds up nobody.
func (s *Service) readIfAllowed(ctx context.Context, id, credential string, read func() error) error {
	var ref access.Ref
	ref.CredentialID, ref.ActFor, _ = strings.Cut(credential, ".")
	caller, err := s.Gate.Caller(ctx, ref)
	if fault.As(err) != nil {
		return fault.Missing("")
	} else if err != nil {
		return err
	}
	standing, err := s.Gate.Standing(ctx, caller, id)
	if err != nil || !standing.Can(access.Read) {
		return cmp.Or(err, fault.Missing(""))
	}
	turn := s.Gate.NewTurn()
	defer turn.Release()
	if err := turn.Take(ctx, caller, id); err != nil {
		return err
	}
	return read()
}

func (s *Service) setDownloadHeaders(ctx context.Context, w http.ResponseWriter, id string) error {
	organization, err := postgres.Get[dbmodels.Organization](ctx, s.DB, id)
	if err != nil {
		return err
	}
	name := map[string]string{"filename": organization.Slug + "-access-review.csv"}
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", mime.FormatMediaType("attachment", name))
	w.Header().Set("X-Content-Type-Options", "nosniff")
	return nil
}
