-- The newest entries of each scope that the account has entered, and then the newest of those.
SELECT entry.created_at AS "createdAt", scope_id AS "scopeId", project_id AS "projectId", project_name AS "projectName",
       after AS access, api_token_id AS "apiTokenId", ip_address AS "ipAddress", user_agent AS "userAgent"
FROM (
    SELECT entry.* FROM (
        SELECT DISTINCT scope_number, actor_number FROM project_entry_details
        WHERE actor_id = @account AND fingerprint IS NOT NULL
    ) AS entered, LATERAL (
        SELECT created_at, details_id FROM project_entries
        WHERE scope_number = entered.scope_number AND actor_number = entered.actor_number
        ORDER BY created_at DESC LIMIT @limit
    ) AS entry ORDER BY created_at DESC LIMIT @limit
) AS entry, LATERAL (SELECT * FROM project_entry_details WHERE id = entry.details_id LIMIT 1) AS details
ORDER BY entry.created_at DESC
