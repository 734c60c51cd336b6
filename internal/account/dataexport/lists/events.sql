-- The account may read its own log, so those events are whole. It may have no right to another scope's
-- log, so such an event shows its subject and values only if they are the account's, and its actor only
-- if that is the account.
SELECT id, action, created_at AS "createdAt", scope_id AS "scopeId", project_id AS "projectId",
       project_name AS "projectName", subject_id AS "subjectId", actor_kind AS "actorKind",
       CASE WHEN about THEN subject_name END AS "subjectName",
       CASE WHEN about THEN before END AS before,
       CASE WHEN about THEN after END AS after,
       CASE WHEN by_it THEN actor_id END AS "actorId",
       CASE WHEN by_it THEN actor_name END AS "actorName",
       CASE WHEN by_it THEN actor_email END AS "actorEmail",
       CASE WHEN by_it THEN api_token_id END AS "apiTokenId",
       CASE WHEN by_it THEN ip_address END AS "ipAddress",
       CASE WHEN by_it THEN user_agent END AS "userAgent"
FROM (
    SELECT events.*, @account IN (scope_id, account_id) OR invited AS about, @account IN (scope_id, actor_id) AS by_it
    FROM (
        SELECT id, bool_or(invited) AS invited FROM (
            (SELECT id, false FROM events WHERE scope_id = @account ORDER BY created_at DESC LIMIT @limit)
            UNION ALL
            (SELECT id, false FROM events WHERE actor_id = @account AND actor_id <> scope_id
             ORDER BY created_at DESC LIMIT @limit)
            UNION ALL
            (SELECT id, false FROM events WHERE account_id = @account AND account_id <> scope_id
             ORDER BY created_at DESC LIMIT @limit)
            UNION ALL
            -- Invitations and offers to its verified email address, since another account last had that.
            (SELECT events.id, true FROM accounts, events
             WHERE accounts.id = @account AND email_verified AND subject_name = email
               AND may_mention(action)
               AND mentions(action, subject_name, actor_name, before, after) && ARRAY[email COLLATE "default"]
               AND (starts_with(action, 'invitation.') OR starts_with(action, 'offer.'))
               AND NOT EXISTS (
                   SELECT FROM former_emails AS former
                   WHERE former.email = accounts.email AND former.account_id <> accounts.id
                     AND held AND given_up_at >= events.created_at)
             ORDER BY events.created_at DESC LIMIT @limit)
        ) AS found (id, invited) GROUP BY id
    ) AS found, LATERAL (SELECT * FROM events WHERE id = found.id LIMIT 1) AS events
) AS events
ORDER BY created_at DESC, id DESC
