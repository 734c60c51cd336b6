SELECT memberships.id, organization_id AS "organizationId", organizations.name AS "organizationName", role,
       memberships.created_at AS "createdAt"
FROM memberships JOIN organizations ON organizations.id = organization_id
WHERE account_id = @account ORDER BY memberships.created_at DESC
