-- Remembers what the file named, so that a later run does not make it again. A fingerprint
-- that holds an email address is stored with that account's ID, so that erasure finds it.
INSERT INTO imported (fingerprint, id, account_id)
SELECT DISTINCT ON (fingerprint) * FROM (
    SELECT fingerprint, id, id AS account_id FROM file_people WHERE first_seen
    UNION ALL
    SELECT fingerprint, id, CASE WHEN owner IS NOT NULL THEN scope_id END FROM file_projects WHERE first_seen
    UNION ALL
    SELECT fingerprint, coalesce(settled.held_id, e.id), e.account_id
    FROM file_entries AS e LEFT JOIN file_settled AS settled USING (line)
    WHERE first_seen AND (settled.line IS NULL OR settled.held_id IS NOT NULL)
    UNION ALL
    SELECT import_fingerprint('organization', '', 'slug ' || slug), id, NULL FROM file_new_organizations
) AS named ORDER BY fingerprint;

-- A later row without a slug finds an organization by its name. The name stands for the
-- first organization that was imported under it, unless that file had several of that name.
INSERT INTO imported (fingerprint, id)
SELECT import_fingerprint('organization', '', 'name ' || name_key), min(id)
FROM file_organizations GROUP BY name_key HAVING count(*) = 1 AND bool_and(is_new)
ON CONFLICT DO NOTHING;

-- The events that the API records for the same changes. A bulk import leaves out
-- those of new accounts, and of the people in new organizations and projects.
CREATE TEMP VIEW file_events AS
SELECT derive_id('evt', (SELECT seed FROM file_run) || subject_id) AS id, * FROM (
    SELECT 0, 'account.created', id, NULL, NULL, id, accounts.name, id,
           jsonb_build_object('name', accounts.name, 'email', accounts.email), false, false
    FROM file_people JOIN accounts USING (id) WHERE is_new AND NOT (SELECT bulk FROM file_run)
    UNION ALL
    SELECT 0, 'password.imported', id, NULL, NULL, id, name, id, NULL, false, false FROM file_first_passwords
    UNION ALL
    SELECT 1, 'organization.created', id, NULL, NULL, id, name, NULL,
           jsonb_build_object('name', name, 'slug', slug), false, false
    FROM file_new_organizations
    UNION ALL
    SELECT 2, 'project.created', scope_id, id, name, id, name, NULL,
           jsonb_build_object('name', name, 'requiresTwoFactor', 'false'), true, false
    FROM file_projects WHERE is_new
    UNION ALL
    SELECT 3, 'project_role.created', projects.scope_id, projects.id, projects.name, role.id, role.name, NULL,
           jsonb_build_object('name', role.name, 'permissions', array_to_string(permissions, ' ')), false, false
    FROM file_roles AS role JOIN projects ON projects.id = role.project_id WHERE role.is_new AND role.line > 0
    UNION ALL
    SELECT 4, CASE WHEN e.project_id IS NULL THEN 'member.joined' ELSE 'collaborator.joined' END,
           e.scope_id, e.project_id, projects.name, e.id, accounts.name, e.account_id,
           jsonb_build_object('email', accounts.email, 'role', e.role), true,
           -- Nobody is invited to something new. A new account may be invited, but has no subscription.
           NOT coalesce(e.project_is_new, e.scope_is_new)
               AND (NOT e.account_is_new OR EXISTS (SELECT FROM invitations WHERE email = e.email))
    FROM file_additions AS e JOIN accounts ON accounts.id = e.account_id LEFT JOIN projects ON projects.id = e.project_id
    WHERE NOT ((SELECT bulk FROM file_run) AND coalesce(e.project_is_new, e.scope_is_new))
) AS happened (turn, action, scope_id, project_id, project_name, subject_id, subject_name, account_id, after,
    changes_access, needs_follow_up);
