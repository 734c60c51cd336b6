-- First, what the previous migration's tables and columns would hold of everything that happened
-- before it. Each statement can be repeated, and none blocks a request.
INSERT INTO deleted_accounts (id, deleted_at)
SELECT scope_id, created_at FROM events WHERE action = 'account.deleted'
ON CONFLICT DO NOTHING;

INSERT INTO former_emails (email, given_up_at, account_id, held)
SELECT coalesce(before->>'email', after->>'email'), created_at, scope_id, action <> 'email.change_requested'
FROM events WHERE action IN ('email.change_requested', 'email.changed', 'account.deleted')
ON CONFLICT DO NOTHING;

-- The event of an answered invitation or offer has only the email address of whoever answered.
UPDATE notifications SET about_id = coalesce(events.account_id, events.actor_id,
    (SELECT account_id FROM former_emails WHERE held AND email = events.actor_name AND given_up_at >= events.created_at
     ORDER BY given_up_at LIMIT 1),
    (SELECT id FROM accounts WHERE email = events.actor_name))
FROM events
WHERE (events.action, events.subject_id) = (notifications.kind, notifications.subject_id) AND about_id IS NULL
  AND kind IN ('member.joined', 'collaborator.joined', 'invitation.sent', 'invitation.declined', 'offer.sent',
               'offer.accepted', 'offer.declined', 'two_factor_reset.requested', 'two_factor_reset.approved');

UPDATE imported SET account_id = holder.account_id
FROM (
    SELECT id, id FROM imported WHERE starts_with(id, 'acc_')
    UNION SELECT id, account_id FROM memberships
    UNION SELECT id, account_id FROM collaborators
    UNION SELECT subject_id, account_id FROM events
          WHERE starts_with(action, 'member.') OR starts_with(action, 'collaborator.')
    UNION SELECT subject_id, scope_id FROM events WHERE action = 'project.created' AND starts_with(scope_id, 'acc_')
) AS holder (id, account_id)
WHERE holder.id = imported.id AND imported.account_id IS NULL;

UPDATE charges SET purchase = purchase #- '{bill,billed_to}'
WHERE purchase IS NOT NULL AND NOT EXISTS (SELECT FROM billings WHERE id = charges.billing_id);

-- events_by_scope finds the events in an account's own log, so these leave them out. A sign-in, the
-- most frequent event, adds to none of them.
CREATE INDEX CONCURRENTLY IF NOT EXISTS events_by_actor_elsewhere ON events (actor_id, created_at)
    WHERE actor_id <> scope_id;
CREATE INDEX CONCURRENTLY IF NOT EXISTS events_by_account_elsewhere ON events (account_id, created_at)
    WHERE account_id <> scope_id;
CREATE INDEX CONCURRENTLY IF NOT EXISTS events_by_mention ON events
    USING gin (mentions(action, subject_name, actor_name, before, after)) WITH (fastupdate = off)
    WHERE may_mention(action);

CREATE INDEX CONCURRENTLY IF NOT EXISTS project_entry_details_by_actor ON project_entry_details (actor_id)
    WHERE fingerprint IS NOT NULL;
CREATE INDEX CONCURRENTLY IF NOT EXISTS notifications_by_about ON notifications (about_id) WHERE about_id IS NOT NULL;
CREATE INDEX CONCURRENTLY IF NOT EXISTS imported_by_account ON imported (account_id) WHERE account_id IS NOT NULL;
CREATE INDEX CONCURRENTLY IF NOT EXISTS charges_by_billing ON charges (billing_id);
