-- Gives an ID to everything that the file names. `is_new` marks what must be
-- made, and `first_seen` what no earlier import has named.

ANALYZE file_rows, file_default_roles;

-- An email address stands for the verified account that has it. If there is none,
-- it stands for the account that an earlier import found under it, which has since
-- changed its email address or been deleted. That account only serves to recognize
-- the rows that were applied before: plan.sql gives it nothing new.
CREATE TEMP TABLE file_people ON COMMIT DROP AS
WITH mentions AS (
    SELECT email, line, name, name_key FROM file_rows WHERE email IS NOT NULL
    UNION ALL
    SELECT owner, line, NULL, NULL FROM file_rows WHERE owner IS NOT NULL
), people AS (
    SELECT DISTINCT ON (email) *, import_fingerprint('account', '', email) AS fingerprint
    FROM mentions ORDER BY email, name IS NULL, line
), hashes AS (
    SELECT DISTINCT ON (email) email, password_hash, line AS hash_line
    FROM file_rows WHERE password_hash IS NOT NULL ORDER BY email, line
)
SELECT people.*, hashes.password_hash, hashes.hash_line,
       coalesce(CASE WHEN holder.email_verified THEN holder.id END, earlier.id, derive_id('acc', (SELECT seed FROM file_run) || people.email)) AS id,
       earlier.id IS NULL AND holder.id IS NULL AS is_new,
       earlier.id IS NULL AS first_seen,
       earlier.id IS NULL AND holder.email_verified IS FALSE AS squatted
FROM people
LEFT JOIN hashes USING (email)
LEFT JOIN accounts AS holder USING (email)
LEFT JOIN imported AS earlier USING (fingerprint);
ANALYZE file_people;

-- An organization is found only through an earlier import, never by its present
-- name or slug: anyone can choose those.
CREATE TEMP TABLE file_organizations ON COMMIT DROP AS
WITH named AS (
    SELECT scope_key, min(line) AS line, bool_or(partner) AS partner
    FROM file_rows WHERE organization IS NOT NULL GROUP BY scope_key
)
SELECT named.*, first.organization AS name, first.organization_key AS name_key, first.slug, first.made_slug,
       coalesce(earlier.id, derive_id('org', (SELECT seed FROM file_run) || line)) AS id,
       earlier.id IS NULL AS is_new
FROM named
JOIN file_rows AS first USING (line)
LEFT JOIN imported AS earlier ON earlier.fingerprint = import_fingerprint('organization', '', named.scope_key);
ANALYZE file_organizations;

-- A personal scope is remembered by its email address, so that its projects do not
-- come back when its owner deletes the account and signs up again.
CREATE TEMP TABLE file_scopes ON COMMIT DROP AS
SELECT scope_key, id, is_new, id AS known_as FROM file_organizations
UNION ALL
SELECT 'owner ' || email, id, is_new, email FROM file_people WHERE email IN (SELECT owner FROM file_rows);
ANALYZE file_scopes;

-- Within its own scope a project is also found by its present name.
CREATE TEMP TABLE file_projects ON COMMIT DROP AS
WITH named AS (
    SELECT DISTINCT ON (known_as, project_name_key, project_key)
           import_fingerprint('project', known_as, project_name_key || E'\n' || project_key) AS fingerprint,
           line, project AS name, project_name_key AS name_key, project_key, owner, scope.id AS scope_id
    FROM file_rows JOIN file_scopes AS scope USING (scope_key)
    WHERE project IS NOT NULL ORDER BY known_as, project_name_key, project_key, line
), namesakes AS (
    SELECT named.fingerprint, min(projects.id) AS id, count(*) AS count
    FROM named JOIN projects USING (scope_id, name_key)
    WHERE named.project_key IN ('', projects.id) GROUP BY named.fingerprint
)
SELECT named.*,
       coalesce(earlier.id, namesakes.id, derive_id('prj', (SELECT seed FROM file_run) || line)) AS id,
       earlier.id IS NULL AND namesakes.id IS NULL AS is_new,
       earlier.id IS NULL AS first_seen,
       earlier.id IS NULL AND namesakes.count > 1 AS ambiguous
FROM named
LEFT JOIN imported AS earlier USING (fingerprint)
LEFT JOIN namesakes USING (fingerprint);
ANALYZE file_projects;

-- The valid rows, with IDs in place of names. A row with a role makes a member, or a
-- collaborator if it also has a project. `first_line` is the first row with the same
-- person in the same organization or project.
CREATE TEMP TABLE file_entries ON COMMIT DROP AS
WITH entries AS (
    SELECT r.line, r.email, r.owner, r.role, r.role_key, r.permissions, r.password_hash IS NOT NULL AS has_password,
           scope.id AS scope_id, scope.is_new AS scope_is_new,
           project.id AS project_id, project.is_new AS project_is_new, project.first_seen AS project_first_seen,
           person.id AS account_id, person.is_new AS account_is_new,
           CASE WHEN r.role IS NOT NULL THEN coalesce(project.id, scope.id) END AS target_id
    FROM file_rows AS r
    LEFT JOIN file_people AS person USING (email)
    LEFT JOIN file_scopes AS scope USING (scope_key)
    LEFT JOIN file_projects AS project ON project.fingerprint =
        import_fingerprint('project', scope.known_as, r.project_name_key || E'\n' || r.project_key)
    WHERE r.problem IS NULL
), marked AS (
    -- OFFSET keeps the planner from computing the hash at each use.
    SELECT *, import_fingerprint('role', target_id, email) AS fingerprint FROM entries OFFSET 0
)
SELECT marked.*,
       derive_id(CASE WHEN project_id IS NULL THEN 'mem' ELSE 'col' END, (SELECT seed FROM file_run) || line) AS id,
       role IS NOT NULL AND earlier.id IS NULL AS first_seen,
       earlier.id AS earlier_id,
       first_value(line) OVER same AS first_line,
       first_value(role_key) OVER same AS first_role_key
FROM marked
LEFT JOIN imported AS earlier USING (fingerprint)
WINDOW same AS (PARTITION BY target_id, email ORDER BY line);
ANALYZE file_entries;
