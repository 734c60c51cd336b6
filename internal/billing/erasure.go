package billing

import (
	"context"

	"github.com/orgdeck/orgdeck/internal/platform/postgres"
)

// ForgetInvoiceMail deletes the jobs that mail a deleted scope's invoices, and the finished jobs that
// mailed any invoice to one of some email addresses. Such a job holds its recipient in plain text.
func ForgetInvoiceMail(ctx context.Context, db *postgres.DB, scopeID string, emails []string) error {
	_, err := db.Pool.Exec(ctx, `
		DELETE FROM river_job WHERE kind = $1 AND (
			args->>'invoice_id' IN (SELECT id FROM invoices WHERE scope_id = $2)
			OR args->>'to' = ANY ($3) AND finalized_at IS NOT NULL)`,
		invoiceMail{}.Kind(), scopeID, emails)
	return err
}
