-- Finds the faults that show only when a row is compared with other rows or with the database.

INSERT INTO file_conflicts
SELECT line, format('An account that never verified %s holds that address, and may be a stranger''s. '
                    'Have its owner verify it or reset the password, or take it out of the file.', email)
FROM file_people WHERE squatted;

INSERT INTO file_conflicts
SELECT r.line, format('Line %s gives %s another password hash.', person.hash_line, email)
FROM file_rows AS r JOIN file_people AS person USING (email) WHERE r.password_hash <> person.password_hash;

-- An Owner's row that is faulty in another way still counts, so that one mistake gives one message.
INSERT INTO file_conflicts
SELECT line, format('The organization "%s" has no Owner. Add a row without a project and with the role Owner.', name)
FROM file_organizations AS organization
WHERE is_new
  AND NOT EXISTS (SELECT FROM file_additions WHERE target_id = organization.id AND role_key = 'OWNER')
  AND NOT EXISTS (SELECT FROM file_rows WHERE scope_key = organization.scope_key AND role_key = 'OWNER' AND problem IS NOT NULL);

INSERT INTO file_conflicts
SELECT line, format('The slug %s belongs to an organization that no import made under it. Choose another.', slug)
FROM file_organizations JOIN organizations USING (slug) WHERE is_new;

INSERT INTO file_conflicts
SELECT r.line, format('Line %s gives the slug %s to "%s".', organization.line, r.slug, organization.name)
FROM file_rows AS r JOIN file_organizations AS organization USING (scope_key)
WHERE r.organization_key <> organization.name_key;

INSERT INTO file_conflicts
SELECT r.line, format('"%s" has a slug in line %s and none here. Give it in every row.', r.organization, namesake.line)
FROM file_rows AS r
JOIN (SELECT name_key, min(line) AS line FROM file_organizations WHERE slug IS NOT NULL GROUP BY name_key) AS namesake
    ON namesake.name_key = r.organization_key
WHERE r.slug IS NULL AND r.problem IS NULL;

INSERT INTO file_conflicts
SELECT line, format('Several projects there are named "%s". Give the ID of one as project_key.', name)
FROM file_projects WHERE ambiguous;

INSERT INTO file_conflicts
SELECT line, format('Line %s gives %s another role in the same place.', first_line, email)
FROM file_entries WHERE role_key <> first_role_key;

INSERT INTO file_conflicts
SELECT line, 'The owner of a personal project cannot be its collaborator. Leave the role empty.'
FROM file_additions WHERE account_id = scope_id;

INSERT INTO file_conflicts
SELECT line, format('Only an organization in the partner program has the role %s. Use Owner or Viewer.', role)
FROM file_additions AS e
WHERE project_id IS NULL AND role_key NOT IN ('OWNER', 'VIEWER')
  AND NOT EXISTS (SELECT FROM file_new_organizations WHERE id = e.scope_id AND partner)
  AND NOT EXISTS (SELECT FROM organizations WHERE id = e.scope_id AND partner);

INSERT INTO file_conflicts
SELECT line, format('The project has no role "%s". Use one of %s, or define it in role_permissions.', role, known.names)
FROM file_additions AS e
JOIN (SELECT project_id, string_agg(name, ', ' ORDER BY name_key) AS names FROM file_roles GROUP BY project_id) AS known
    USING (project_id)
WHERE NOT EXISTS (SELECT FROM file_roles WHERE (project_id, name_key) = (e.project_id, e.role_key));

INSERT INTO file_conflicts
SELECT e.line, CASE
    WHEN role.full_privileges THEN format('%s has full privileges. Leave role_permissions empty.', role.name)
    WHEN role.is_new THEN format('Line %s gives the role "%s" other permissions.', role.line, role.name)
    ELSE format('The project''s role "%s" has other permissions, and an import changes no role.', role.name)
END
FROM file_additions AS e JOIN file_roles AS role ON (role.project_id, role.name_key) = (e.project_id, e.role_key)
WHERE e.permissions IS NOT NULL
  AND (role.full_privileges OR NOT (e.permissions @> role.permissions AND e.permissions <@ role.permissions));

INSERT INTO file_conflicts
SELECT max(line), 'A project holds at most 100 roles.' FROM file_roles GROUP BY project_id HAVING count(*) > 100;
