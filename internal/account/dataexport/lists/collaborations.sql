SELECT collaborators.id, projects.id AS "projectId", projects.name AS "projectName", project_roles.name AS role,
       collaborators.created_at AS "createdAt"
FROM collaborators
JOIN projects ON projects.id = collaborators.project_id
JOIN project_roles ON project_roles.id = role_id
WHERE account_id = @account ORDER BY collaborators.created_at DESC
