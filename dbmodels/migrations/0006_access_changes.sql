-- An event says by itself whether it may have changed someone's access, and so sends the webhook
-- access.changed. The column is null in events that release 0.1.0 wrote, or that one of its replicas
-- still writes during an upgrade. Only those go by the access.changed rows of webhook_types.
ALTER TABLE events ADD COLUMN changes_access boolean;

CREATE OR REPLACE FUNCTION queue_webhooks() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF EXISTS (SELECT FROM webhook_endpoints) THEN
        INSERT INTO webhook_deliveries (id, endpoint_id, url, event_id, type, next_attempt_at, created_at)
        SELECT derive_id('whd', recorded.id || endpoint.id || type), endpoint.id, endpoint.url, recorded.id, type,
               recorded.created_at, recorded.created_at
        FROM recorded
        CROSS JOIN LATERAL (
            SELECT type FROM webhook_types
            WHERE action = recorded.action AND (type <> 'access.changed' OR recorded.changes_access IS NULL)
            UNION ALL
            SELECT 'access.changed' WHERE recorded.changes_access
        ) AS sent
        JOIN webhook_endpoints AS endpoint ON endpoint.types = '{}' OR type = ANY (endpoint.types);
    END IF;
    RETURN NULL;
END $$;

-- Release 0.1.0 kept an invitation when someone who was already there took over its email address.
-- Nobody can accept such an invitation, and it holds a seat.
DELETE FROM invitations USING accounts
WHERE accounts.email = invitations.email AND (
    EXISTS (SELECT FROM memberships WHERE account_id = accounts.id AND organization_id = invitations.organization_id)
    OR EXISTS (SELECT FROM collaborators WHERE account_id = accounts.id AND project_id = invitations.project_id)
    OR EXISTS (SELECT FROM projects WHERE id = invitations.project_id AND scope_id = accounts.id));
