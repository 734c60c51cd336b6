SELECT status, amount, invoice_id AS "invoiceId", nullif(refusal, '') AS refusal, created_at AS "createdAt"
FROM charges WHERE billing_id = (SELECT id FROM billings WHERE scope_id = @account) ORDER BY created_at DESC
