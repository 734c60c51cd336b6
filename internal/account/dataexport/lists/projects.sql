SELECT id, name, requires_two_factor AS "requiresTwoFactor", created_at AS "createdAt",
       CASE WHEN @backend THEN external_id END AS "externalId", CASE WHEN @backend THEN metadata END AS metadata
FROM projects WHERE scope_id = @account ORDER BY created_at DESC
