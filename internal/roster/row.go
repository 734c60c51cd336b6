package roster

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/catalog"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/sheet"
	"github.com/orgdeck/orgdeck/internal/signin/password"
)

// row is one line of the file, cleaned and checked as far as it can be by itself.
type row struct {
	line     int
	problems []string

	organization dbmodels.Named
	slug         string
	partner      bool
	// owner is the email address of a personal owner, which the row gives in place of an organization.
	owner string

	project    dbmodels.Named
	projectKey string

	email        string
	name         dbmodels.Named
	passwordHash string

	role dbmodels.Named
	// permissions is nil unless the row defines its role.
	permissions []string
}

func parseRow(from sheet.Row, offered *catalog.Catalog) *row {
	r := &row{line: from.Line}
	if from.Problem != "" {
		// The cells may be in the wrong columns, so a message about one might show a password hash.
		r.refuse("%s", sentence(from.Problem))
		return r
	}
	cells := from.Cells
	r.readScope(cells)
	r.readPerson(cells)
	switch {
	case cells[colOrganization] == "":
		if cells[colEmail] == "" || cells[colProject]+cells[colRole]+cells[colSlug] != "" {
			r.refuse("The organization is empty. Name one, or the address of the project's personal owner.")
		}
	case cells[colProject] == "":
		r.readMembership(cells)
	default:
		r.readProject(cells, offered)
	}
	return r
}

func (r *row) readScope(cells []string) {
	if cells[colOrganization] == "" {
		return
	}
	if cells[colSlug] != "" {
		r.slug = r.clean(input.Slug("slug", cells[colSlug]))
	} else if strings.Contains(cells[colOrganization], "@") {
		if r.owner, _ = input.Email("organization", cells[colOrganization]); r.owner != "" {
			return
		}
	}
	r.organization = dbmodels.Name(r.clean(input.Name("organization", cells[colOrganization])))

	switch strings.ToLower(cells[colPartnerProgram]) {
	case "yes", "true", "1":
		r.partner = true
	case "no", "false", "0", "":
	default:
		r.refuse("The partner_program is yes, no or empty.")
	}
}

func (r *row) readPerson(cells []string) {
	if cells[colEmail] == "" {
		if cells[colName]+cells[colRole]+cells[colPasswordHash] != "" {
			r.refuse("The email is empty.")
		}
		return
	}
	var err error
	if r.email, err = input.Email("email", cells[colEmail]); err != nil {
		r.refuse("Column email: %s", err)
	}

	name := cells[colName]
	if before, _, found := strings.Cut(cells[colEmail], "<"); found && name == "" {
		name = strings.Trim(before, `" `)
	}
	if name != "" {
		r.name = dbmodels.Name(r.clean(input.Name("name", name)))
	}

	if hash := cells[colPasswordHash]; hash != "" {
		if err := password.Validate(hash); err != nil {
			r.refuse("%s", sentence(err.Error()))
		} else {
			r.passwordHash = hash
		}
	}
}

func (r *row) readMembership(cells []string) {
	switch {
	case r.owner != "":
		if cells[colEmail] != "" && !r.namesTheOwner(cells) {
			r.refuse("A personal account has no members. Name a project to add a collaborator to it.")
		}
	case cells[colEmail] == "":
		// The row names an organization and nothing more.
	case cells[colRole] == "":
		r.refuse("The role is empty. Use Owner or Viewer.")
	default:
		role, err := input.Role("role", cells[colRole])
		r.role = dbmodels.Named{Name: role.Title(), NameKey: r.clean(string(role), err)}
	}
}

func (r *row) readProject(cells []string, offered *catalog.Catalog) {
	r.project = dbmodels.Name(r.clean(input.Name("project", cells[colProject])))
	if cells[colProjectKey] != "" {
		r.projectKey = r.clean(input.Name("project_key", cells[colProjectKey]))
	}
	if cells[colEmail] == "" || r.namesTheOwner(cells) {
		return
	}

	role := r.clean(input.Name("role", cells[colRole]))
	if cells[colRolePermissions] != "" {
		r.readPermissions(cells[colRolePermissions], offered)
	} else if i := slices.IndexFunc(offered.DefaultRoles, func(known catalog.Role) bool {
		return sheet.Key(known.Name) == sheet.Key(role)
	}); i >= 0 {
		role = offered.DefaultRoles[i].Name
	}
	r.role = dbmodels.Name(role)
}

// namesTheOwner reports whether the row only says who a personal owner is.
func (r *row) namesTheOwner(cells []string) bool {
	return r.owner != "" && r.email == r.owner &&
		(cells[colRole] == "" || strings.EqualFold(cells[colRole], dbmodels.Owner.Title()))
}

func (r *row) readPermissions(cell string, offered *catalog.Catalog) {
	r.permissions = []string{}
	if strings.EqualFold(cell, noPermissions) {
		return
	}
	keys := strings.FieldsFunc(cell, func(c rune) bool { return unicode.IsSpace(c) || c == ',' || c == ';' })
	known := offered.PermissionKeys()
	for _, key := range keys {
		if !slices.Contains(known, key) {
			r.refuse("The catalogue has no permission %q.", key)
		}
	}
	r.permissions = slices.DeleteFunc(known, func(key string) bool { return !slices.Contains(keys, key) })
}

// clean takes the result of a function of package input, and records its error as a problem of the row.
func (r *row) clean(text string, err error) string {
	if err != nil {
		r.refuse("%s", err)
	}
	return text
}

func (r *row) refuse(format string, args ...any) {
	r.problems = append(r.problems, fmt.Sprintf(format, args...))
}

// sentence turns the text of a Go error into a sentence.
func sentence(text string) string {
	return strings.ToUpper(text[:1]) + text[1:] + "."
}
