INSERT INTO projects (id, scope_id, name, name_key, created_at)
SELECT id, scope_id, name, name_key, (SELECT now FROM file_run) FROM file_projects WHERE is_new ORDER BY id;

-- Roles are created a microsecond apart, so that they are listed in the catalogue's order.
INSERT INTO project_roles (id, project_id, name, name_key, full_privileges, permissions, created_at)
SELECT id, project_id, name, name_key, full_privileges, permissions,
       (SELECT now FROM file_run) + position * interval '1 microsecond'
FROM file_roles WHERE is_new ORDER BY project_id;
