SELECT id, organization_id AS "organizationId", status, ip_address AS "ipAddress", user_agent AS "userAgent",
       created_at AS "createdAt", expires_at AS "expiresAt"
FROM two_factor_reset_requests WHERE account_id = @account ORDER BY created_at DESC
