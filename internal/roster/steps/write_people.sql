-- Each line adds a microsecond to the time of creation, so that people are listed in the file's order.
INSERT INTO memberships (id, organization_id, account_id, role, created_at, account_name, account_name_key, account_email)
SELECT e.id, scope_id, account_id, role_key, (SELECT now FROM file_run) + line * interval '1 microsecond',
       accounts.name, accounts.name_key, accounts.email
FROM file_additions AS e JOIN accounts ON accounts.id = account_id WHERE project_id IS NULL ORDER BY scope_id, line;

INSERT INTO collaborators (id, project_id, account_id, role_id, created_at)
SELECT e.id, e.project_id, e.account_id, role.id, (SELECT now FROM file_run) + e.line * interval '1 microsecond'
FROM file_additions AS e JOIN file_roles AS role ON (role.project_id, role.name_key) = (e.project_id, e.role_key)
ORDER BY e.project_id, e.line;
