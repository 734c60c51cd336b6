package invitation_test

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func inviteList(org *apitest.Organization, args V) *apitest.Result {
	args["organizationId"] = org.ID
	return org.Founder.Call("inviteMembers", args, "line email role invited message")
}

func asUpload(file string) string { return base64.StdEncoding.EncodeToString([]byte(file)) }

func TestAListGetsAResultForEachRowAndItsPreviewSendsNothing(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme")
	const text = "Bob <BOB@example.com> owner\ncy@example.com\n\nada@example.com\ncy@example.com\n" +
		"nobody\ndee@example.com Boss\neve@example.com Developer"

	preview := inviteList(acme, V{"text": text, "preview": true}).OK()
	require.Empty(t, w.Mail.Drain())
	require.Zero(t, w.Count("SELECT count(*) FROM invitations"))

	rows := inviteList(acme, V{"text": text}).OK()
	require.JSONEq(t, preview.JSON(), rows.JSON())
	require.Len(t, rows.List(), 7)
	require.JSONEq(t, `{"line": 1, "email": "bob@example.com", "role": "OWNER", "invited": true, "message": null}`,
		rows.Get("0").JSON())
	require.JSONEq(t, `{"line": 2, "email": "cy@example.com", "role": "VIEWER", "invited": true, "message": null}`,
		rows.Get("1").JSON())
	for i, why := range []string{"member", "line 2", "not an email address", `"Boss"`, "partner"} {
		row := rows.List()[i+2]
		require.Equal(t, i+4, row.Get("line").Int())
		require.False(t, row.Get("invited").Bool())
		require.Contains(t, row.Get("message").Text(), why)
	}

	token := w.Mail.Take(bob.Email, "").Token()
	w.Mail.Take("cy@example.com", "")
	require.Empty(t, w.Mail.Drain())
	id := bob.Call("invitationPreview", V{"token": token}, "invitationId").OK().Get("invitationId").Text()
	bob.Call("acceptInvitation", V{"id": id}).OK()
	require.Equal(t, []string{"OWNER"}, bob.Me("memberships { nodes { role } }").Get("memberships.nodes").Texts("role"))
}

func TestEveryWayOfSavingAListInvitesAlike(t *testing.T) {
	w := apitest.New(t)
	acme := w.SignUp("ada").CreateOrganization("Acme")
	utf16, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().
		String("email\trole\r\nzoë@example.com\tOwner\r\ncy@example.com\t\r\n")
	require.NoError(t, err)

	for name, file := range map[string]string{
		"clean":        "email,role\nzoë@example.com,Owner\ncy@example.com,Viewer\n",
		"UTF-16":       utf16,
		"Windows-1252": "sep=;\r\nName;E-mail;Role\r\nZo\xeb;zo\xeb@example.com;OWNER\r\nCy;cy@example.com;viewer",
		"typed":        "\ufeffNew people\r\r ROLE , Email Address \rowner,Zoë <ZOË@example.com>\r,\r, cy@example.com",
		"no header":    "zoë@example.com;Owner\ncy@example.com",
	} {
		rows := inviteList(acme, V{"fileBase64": asUpload(file), "preview": true}).OK()
		require.Equal(t, []string{"zoë@example.com", "cy@example.com"}, rows.Texts("email"), name)
		require.Equal(t, []string{"OWNER", "VIEWER"}, rows.Texts("role"), name)
		require.NotContains(t, rows.JSON(), `"invited":false`, name)
	}
}

func TestAListThatCannotBeReadInvitesNobody(t *testing.T) {
	w := apitest.New(t)
	acme := w.SignUp("ada").CreateOrganization("Acme")
	var long strings.Builder
	for i := range 2001 {
		fmt.Fprintf(&long, "p%d@example.com\n", i)
	}

	for _, c := range []struct{ field, value, why string }{
		{"fileBase64", asUpload("PK\x03\x04"), "CSV UTF-8"},
		{"fileBase64", asUpload("email\nbob@example.com\n\"cy@example.com"), "line 3"},
		{"fileBase64", "bob@example.com", "base64"},
		{"text", "email\n", "no address"},
		{"text", long.String(), "the most at once is 2000"},
		{"text", strings.Repeat("bob@example.com ", 40_000), "larger than 512 KiB"},
	} {
		require.Contains(t, inviteList(acme, V{c.field: c.value}).Fails(fault.BadInput, c.field).Message, c.why)
	}
	inviteList(acme, V{}).Fails(fault.BadInput)
	inviteList(w.SignUpUnverified("bob").CreateOrganization("Squat"), V{"text": "cy@example.com"}).
		Fails(fault.EmailNotVerified)
	require.Zero(t, w.Count("SELECT count(*) FROM invitations"))
}
