SELECT id, name, scope_id AS "scopeId", read_only AS "readOnly", created_at AS "createdAt", expires_at AS "expiresAt",
       last_used_at AS "lastUsedAt"
FROM api_tokens WHERE account_id = @account ORDER BY created_at DESC
