-- Those that it sent, and those to its email address once that is verified.
SELECT id, email, sender_id AS "senderId", project_id AS "projectId", created_at AS "createdAt",
       expires_at AS "expiresAt"
FROM project_offers
WHERE sender_id = @account OR email = (SELECT email FROM accounts WHERE id = @account AND email_verified)
ORDER BY created_at DESC
