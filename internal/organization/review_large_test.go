package organization_test

import (
	"fmt"
	"io"
	"math/rand/v2"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// importCrowd makes the organization Crowd, which ada owns, from rows of project, key, email, name and role.
func importCrowd(w *apitest.World, rows func(add func(cells ...any))) (*apitest.Person, *apitest.Organization) {
	ada := w.SignUp("ada")
	var text strings.Builder
	text.WriteString("organization,project,project_key,email,name,role\nCrowd,,,ada@example.com,ada,Owner\n")
	rows(func(cells ...any) { fmt.Fprintf(&text, "Crowd,%v,%v,%v,%v,%v\n", cells...) })
	file := filepath.Join(w.T.TempDir(), "crowd.csv")
	require.NoError(w.T, os.WriteFile(file, []byte(text.String()), 0o600))
	w.Command("import", file)
	id := ada.Call("organization", apitest.V{"slug": "crowd"}).OK().ID()
	return ada, &apitest.Organization{ID: id, Slug: "crowd", Founder: ada}
}

func importGrid(w *apitest.World, owners, projects int) (*apitest.Person, *apitest.Organization) {
	return importCrowd(w, func(add func(...any)) {
		for i := range owners - 1 {
			add("", "", fmt.Sprintf("owner%d@example.com", i), fmt.Sprint("Owner ", i), "Owner")
		}
		for i := range projects {
			add(fmt.Sprint("Project ", i), "", "", "", "")
		}
	})
}

func reviewLink(p *apitest.Person, of *apitest.Organization) string {
	return p.Node(of.ID, "Organization", "accessReviewCsvUrl").Get("accessReviewCsvUrl").Text()
}

func TestTheReviewIsEachProjectsPeopleWhateverTheSearchAndThePageSize(t *testing.T) {
	w := apitest.New(t)
	dice := rand.New(rand.NewPCG(1, 2))
	names := []string{"Ann", "Ann Lee", "Anna", "Émile", "Zed", "Shop"} // namesakes, prefixes and a project's name
	ada, crowd := importCrowd(w, func(add func(...any)) {
		person := func(i int) (string, string) { return fmt.Sprintf("p%d@example.com", i), names[i%len(names)] }
		for i := range 30 {
			email, name := person(i)
			add("", "", email, name, []string{"Owner", "Owner", "Viewer"}[dice.IntN(3)])
		}
		for p := range 24 {
			project := []string{"Shop", "Shop 2", "Blog", "Zed"}[p%4]
			add(project, p, "", "", "")
			for _, i := range dice.Perm(45)[:dice.IntN(6)] {
				email, name := person(i)
				add(project, p, email, name, "Editor")
			}
		}
	})
	staff := w.Staff("sam")
	for _, name := range []string{"First", "Second"} {
		ada.CreateOrganization(name).AsPartner(staff).WithMember(w.SignUp("dev"+name), "DEVELOPER").MandateFrom(crowd)
	}

	type row struct{ key, searched string }
	var all []row
	const person = "via account { id name email }"
	keyOf := func(project, access apitest.Value) string {
		return project.ID() + " " + access.Get("account").ID() + " " + access.Get("via").Text()
	}
	projects := ada.Node(crowd.ID, "Organization",
		"projects { nodes { id name people(first: 100) { nodes { "+person+" } } } }")
	for _, project := range projects.Get("projects.nodes").List() {
		for _, access := range project.Get("people.nodes").List() {
			searched := project.Get("name").Text() + "\n" +
				access.Get("account.name").Text() + "\n" + access.Get("account.email").Text()
			all = append(all, row{keyOf(project, access), strings.ToLower(searched)})
		}
	}
	require.Greater(t, len(all), 500, "the CSV must take more than one batch")

	sizes := map[string]int{"": 37, "shop": 19, "ann l": 7, "p4": 1, "dev": 5, "zed": 100, "nobody": 3, "%": 3}
	for search, size := range sizes {
		var want, got []string
		for _, r := range all {
			if strings.Contains(r.searched, search) {
				want = append(want, r.key)
			}
		}
		for after, more := "null", true; more; {
			page := ada.Node(crowd.ID, "Organization", fmt.Sprintf(`accessReview(search: %q, first: %d, after: %s) {
				totalCount pageInfo { hasNextPage endCursor } nodes { project { id } access { %s } } }`,
				search, size, after, person)).Get("accessReview")
			require.Equal(t, len(want), page.Get("totalCount").Int(), search)
			for _, node := range page.Get("nodes").List() {
				got = append(got, keyOf(node.Get("project"), node.Get("access")))
			}
			after, more = page.Get("pageInfo.endCursor").JSON(), page.Get("pageInfo.hasNextPage").Bool()
		}
		require.Equal(t, want, got, search)
	}

	text := ada.Node(crowd.ID, "Organization", "accessReviewCsv").Get("accessReviewCsv").Text()
	status, file := w.Get(reviewLink(ada, crowd))
	require.Equal(t, http.StatusOK, status)
	require.Equal(t, text, string(file))
	lines := slices.Collect(strings.Lines(text))[1:]
	require.Len(t, lines, len(all))
	for i, line := range lines {
		require.Contains(t, line, ","+strings.Fields(all[i].key)[0]+",")
		require.Contains(t, line, ","+strings.Split(all[i].searched, "\n")[2]+",")
	}
}

func TestAReviewTooLargeForTheFieldStillPagesAndPointsToTheDownload(t *testing.T) {
	w := apitest.New(t)
	ada, crowd := importGrid(w, 400, 251)

	refusal := ada.Call("organization", apitest.V{"slug": "crowd"}, "accessReviewCsv").Fails(fault.NotEligible)
	require.Contains(t, refusal.Message, "100400 rows")
	require.Contains(t, refusal.Message, "`accessReviewCsvUrl`")
	page := ada.Node(crowd.ID, "Organization", "accessReview(first: 100) { totalCount nodes { project { name } } }")
	require.Equal(t, 100_400, page.Get("accessReview.totalCount").Int())
	require.Equal(t, slices.Repeat([]string{"Project 0"}, 100), page.Get("accessReview.nodes").Texts("project.name"))
}

func TestTheReviewsLinkWorksOnlyUnchangedAndWhileItsCredentialMayRead(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme, other := ada.CreateOrganization("Acme").WithViewer(bob), ada.CreateOrganization("Other")
	phone := ada.NewSession()
	adas, phones, bobs := reviewLink(ada, acme), reviewLink(phone, acme), reviewLink(bob, acme)
	status := func(link string) int {
		code, _ := w.Get(link)
		return code
	}
	for _, link := range []string{adas, phones, bobs} {
		require.Equal(t, http.StatusOK, status(link))
	}

	unsigned, _, _ := strings.Cut(adas, "?")
	require.Equal(t, http.StatusNotFound, status(unsigned))
	require.Equal(t, http.StatusNotFound, status(strings.Replace(adas, acme.ID, other.ID, 1)))
	require.Equal(t, http.StatusNotFound, status(strings.Replace(adas, "expires=", "expires=9", 1)))
	phone.Call("signOut", nil).OK()
	require.Equal(t, http.StatusNotFound, status(phones))
	bob.Call("leaveOrganization", apitest.V{"id": acme.ID}).OK()
	require.Equal(t, http.StatusNotFound, status(bobs))
	w.Clock.Advance(10 * time.Minute)
	require.Equal(t, http.StatusNotFound, status(adas))
}

func TestTheDownloadStreamsAndBreaksOffWhenItsCredentialEnds(t *testing.T) {
	w := apitest.New(t)
	ada, crowd := importGrid(w, 400, 1000) // far more than the sockets' buffers hold
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, reviewLink(ada, crowd), nil)
	require.NoError(t, err)

	response, err := http.DefaultClient.Do(request)
	require.NoError(t, err)
	defer response.Body.Close()
	require.Equal(t, `attachment; filename=crowd-access-review.csv`, response.Header.Get("Content-Disposition"))
	require.Equal(t, 400, ada.Node(crowd.ID, "Organization", "members { totalCount }").Get("members.totalCount").Int(),
		"a client that reads nothing must not hold the scope's turn")
	ada.Call("signOut", nil).OK()

	received, err := io.ReadAll(response.Body)
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	require.Contains(t, string(received), "Project 0,")
}
