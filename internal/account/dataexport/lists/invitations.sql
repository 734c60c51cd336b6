-- Those that it sent, and those to its email address once that is verified.
SELECT invitations.id, email, sender_id AS "senderId", organization_id AS "organizationId",
       invitations.project_id AS "projectId", coalesce(role, project_roles.name) AS role,
       invitations.created_at AS "createdAt", expires_at AS "expiresAt"
FROM invitations LEFT JOIN project_roles ON project_roles.id = project_role_id
WHERE sender_id = @account OR email = (SELECT email FROM accounts WHERE id = @account AND email_verified)
ORDER BY invitations.created_at DESC
