SELECT id, kind, message, subject_id AS "subjectId", created_at AS "createdAt", read_at AS "readAt"
FROM notifications WHERE account_id = @account ORDER BY created_at DESC
