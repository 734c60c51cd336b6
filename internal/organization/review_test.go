package organization_test

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestTheAccessReviewShowsEveryWayInAlikeInPagesAndAsCSV(t *testing.T) {
	w := apitest.New(t)
	ada, bob, cy, dee, eve := w.SignUp("ada"), w.SignUp("bob"), w.SignUp("cy"), w.SignUp("dee"), w.SignUp("eve")
	acme := ada.CreateOrganization("Acme").WithOwner(bob).WithViewer(cy)
	ada.CreateProject(acme, "Shop")
	ada.CreateProject(acme, "Site").WithCollaborator(bob, "Read-only").WithCollaborator(dee, "Editor")
	ada.CreateProject(ada, "Private").WithCollaborator(cy, "Admin")
	eve.CreateOrganization("Agency").AsPartner(w.Staff("sam")).
		WithMember(w.SignUp("idle"), dbmodels.Viewer).MandateFrom(acme)
	want := []string{
		"Shop ada ORGANIZATION_ROLE true", "Shop bob ORGANIZATION_ROLE true", "Shop eve MANDATE true",
		"Site ada ORGANIZATION_ROLE true", "Site bob COLLABORATOR false",
		"Site dee COLLABORATOR false", "Site eve MANDATE true",
	}
	review := func(args string) (ways []string, page apitest.Value) {
		page = cy.Node(acme.ID, "Organization", "accessReview("+args+`) { totalCount pageInfo { hasNextPage endCursor }
			nodes { memberRole project { name } access { account { name } via fullPrivileges } } }`).Get("accessReview")
		for _, node := range page.Get("nodes").List() {
			ways = append(ways, fmt.Sprint(node.Get("project.name").Text(), " ",
				node.Get("access.account.name").Text(), " ",
				node.Get("access.via").Text(), " ", node.Get("access.fullPrivileges").Bool()))
			outsider := slices.Contains([]string{"dee", "eve"}, node.Get("access.account.name").Text())
			require.Equal(t, outsider, node.Get("memberRole").Null())
		}
		return ways, page
	}

	for _, size := range []int{1, 3, 50} {
		var paged []string
		for after, more := "null", true; more; {
			ways, page := review(fmt.Sprintf("first: %d, after: %s", size, after))
			require.Equal(t, len(want), page.Get("totalCount").Int())
			paged = append(paged, ways...)
			after, more = page.Get("pageInfo.endCursor").JSON(), page.Get("pageInfo.hasNextPage").Bool()
		}
		require.Equal(t, want, paged)
	}
	found, _ := review(`search: "BOB"`)
	require.Equal(t, []string{want[1], want[4]}, found)
	found, _ = review(`search: "shop"`)
	require.Equal(t, want[:3], found)

	var listed []string
	for _, row := range reviewSheet(cy, acme) {
		listed = append(listed,
			strings.Join([]string{row["project"], row["name"], row["via"], row["full_privileges"]}, " "))
	}
	require.Equal(t, want, listed)
}

func TestNoCellOfTheAccessReviewIsAFormula(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("-ada")
	ada.Call("renameAccount", V{"name": `=SUM(1,"2")`}).OK()
	acme := ada.CreateOrganization("Acme")
	ada.CreateProject(acme, "+Site").WithRole("@all").WithCollaborator(ada, "@all")

	row := reviewSheet(ada, acme)[0]

	require.Equal(t, []string{"'+Site", `'=SUM(1,"2")`, "'-ada@example.com", "'@all"},
		[]string{row["project"], row["name"], row["email"], row["collaborator_role"]})
}

func reviewSheet(p *apitest.Person, org *apitest.Organization) (rows []map[string]string) {
	text := p.Node(org.ID, "Organization", "accessReviewCsv").Get("accessReviewCsv").Text()
	records, err := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff"))).ReadAll()
	require.NoError(p.W.T, err)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, heading := range records[0] {
			row[heading] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}
