package billing

import (
	"crypto/hmac"
	"encoding/hex"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/billing/invoicepdf"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

const linkLifetime = 10 * time.Minute

// PDFLink returns a short-lived address of the invoice's PDF. Whoever has it may
// download the file, since a browser that follows a link sends no header.
func (s *Service) PDFLink(invoice *dbmodels.Invoice) string {
	file, expires := invoice.ID+".pdf", strconv.FormatInt(s.DB.Now().Add(linkLifetime).Unix(), 10)
	return s.PublicURL + "/invoices/" + file + "?expires=" + expires + "&signature=" + s.signature(file, expires)
}

func (s *Service) signature(file, expires string) string {
	return hex.EncodeToString(s.Keys.MAC("invoice link", expires+"/"+file))
}

func (s *Service) servePDF(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "private, no-store")
	file, query := r.PathValue("file"), r.URL.Query()
	expires, err := strconv.ParseInt(query.Get("expires"), 10, 64)
	if err != nil || expires <= s.DB.Now().Unix() || !hmac.Equal([]byte(query.Get("signature")), []byte(s.signature(file, query.Get("expires")))) {
		http.Error(w, "This link has expired or is incomplete. Get a new one from the billing page.", http.StatusNotFound)
		return
	}
	var pdf []byte
	invoice, err := postgres.Get[dbmodels.Invoice](r.Context(), s.DB, strings.TrimSuffix(file, ".pdf"))
	if err == nil {
		pdf, err = invoicepdf.Render(invoice)
	}
	if err != nil {
		s.logFailure(r.Context(), err)
		http.Error(w, "The invoice cannot be read just now. Try again in a moment.", http.StatusInternalServerError)
		return
	}
	w.Header().Set("Content-Type", "application/pdf")
	w.Header().Set("Content-Disposition", `attachment; filename="`+fileName(invoice)+`"`)
	_, _ = w.Write(pdf) //nolint:gosec // A PDF, sent as a download.
}

func fileName(invoice *dbmodels.Invoice) string { return "invoice-" + invoice.Number + ".pdf" }
