package apitest

// Project is a project that a test has created.
type Project struct {
	ID string
	// Creator is the person who created it. Project's methods act as this person.
	Creator *Person
}

// Access mirrors the GraphQL type ProjectAccess. Via and Denial are empty when they are null.
type Access struct {
	Allowed        bool
	Via, Denial    string
	FullPrivileges bool
	Permissions    []string
}

// AccessFields selects an Access.
const AccessFields = "allowed via denial fullPrivileges permissions"

// CreateProject makes a project in their own account or in an organization.
func (p *Person) CreateProject(in Scope, name string) *Project {
	p.W.T.Helper()
	return &Project{ID: p.Call("createProject", V{"scopeId": in.ScopeID(), "name": name}).OK().ID(), Creator: p}
}

// Role returns the ID of the role with a name.
func (p *Project) Role(name string) string {
	p.Creator.W.T.Helper()
	return idWhere(p.Creator.Node(p.ID, "Project", "roles { id name }").Get("roles"), "name", name)
}

// WithRole adds a role.
func (p *Project) WithRole(name string, permissions ...string) *Project {
	p.Creator.W.T.Helper()
	args := V{"projectId": p.ID, "name": name, "permissions": append([]string{}, permissions...)}
	p.Creator.Call("createProjectRole", args).OK()
	return p
}

// Invite has the creator invite an email address, and returns the invitation's ID.
func (p *Project) Invite(email, role string) string {
	p.Creator.W.T.Helper()
	return p.Creator.Call("inviteCollaborator", V{"projectId": p.ID, "email": email, "roleId": p.Role(role)}).OK().ID()
}

// WithCollaborator invites a person, who accepts.
func (p *Project) WithCollaborator(person *Person, role string) *Project {
	person.W.T.Helper()
	person.Call("acceptInvitation", V{"id": p.Invite(person.Email, role)}).OK()
	return p
}

// CollaboratorOf returns the ID of the person's Collaborator object in this project.
func (p *Project) CollaboratorOf(person *Person) string {
	person.W.T.Helper()
	project := p.Creator.Node(p.ID, "Project", "collaborators(first: 100) { nodes { id account { id } } }")
	return idWhere(project.Get("collaborators.nodes"), "account.id", person.ID)
}

// Enter calls enterProject, and returns the access that the person gets.
func (p *Person) Enter(project *Project) (access Access) {
	p.W.T.Helper()
	p.Call("enterProject", V{"id": project.ID}, "access {", AccessFields, "}").OK().Get("access").Into(&access)
	return access
}

// ProjectToken enters a project, and returns the token.
func (p *Person) ProjectToken(project *Project) string {
	p.W.T.Helper()
	return p.Call("enterProject", V{"id": project.ID}, "token").OK().Get("token").Text()
}

// AccessTo returns `myAccess`, or the zero Access for a project that they cannot see.
func (p *Person) AccessTo(project *Project) (access Access) {
	p.W.T.Helper()
	p.Call("project", V{"id": project.ID}, "myAccess {", AccessFields, "}").OK().Get("myAccess").Into(&access)
	return access
}
