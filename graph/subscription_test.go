package graph_test

import (
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/coder/websocket/wsjson"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

const (
	notificationAdded = `subscription { notificationAdded { message subject { __typename } } }`
	accessChanged     = `subscription($id: ID!) {
		projectAccessChanged(projectId: $id) { ` + apitest.AccessFields + ` } }`
)

// streams is the same subscription over each transport. Both must deliver the same results.
type streams struct {
	t    testing.TB
	each []*apitest.Stream
}

func subscribe(p *apitest.Person, query string, variables apitest.V) streams {
	p.W.T.Helper()
	return streams{p.W.T, []*apitest.Stream{
		p.Subscribe(apitest.WebSocket, query, variables), p.Subscribe(apitest.EventStream, query, variables),
	}}
}

func follow(p *apitest.Person, project *apitest.Project) streams {
	p.W.T.Helper()
	return subscribe(p, accessChanged, apitest.V{"id": project.ID})
}

func (s streams) next() apitest.Value {
	s.t.Helper()
	first := s.each[0].Next().OK()
	require.Equal(s.t, first, s.each[1].Next().OK())
	return first
}

func (s streams) nextNotification() string {
	s.t.Helper()
	return s.next().Get("notificationAdded.message").Text()
}

func (s streams) nextAccess() (access apitest.Access) {
	s.t.Helper()
	s.next().Get("projectAccessChanged").Into(&access)
	return access
}

func (s streams) endWith(code fault.Code) {
	s.t.Helper()
	for _, stream := range s.each {
		stream.EndsWith(code)
	}
}

func TestNotificationsReachTheirAccountAloneOnAnyReplica(t *testing.T) {
	w := apitest.New(t)
	ada, bob, eve := w.SignUp("ada"), w.SignUp("bob"), w.SignUp("eve")
	ada.CreateOrganization("Earlier").Invite(bob.Email, "VIEWER")
	replica := w.Replica()
	bobs, eves := subscribe(bob.On(replica), notificationAdded, nil), subscribe(eve.On(replica), notificationAdded, nil)

	ada.CreateOrganization("Acme").Invite(bob.Email, "VIEWER")
	added := bobs.next().Get("notificationAdded")
	require.Contains(t, added.Get("message").Text(), "Acme")
	require.Equal(t, "MemberInvitation", added.Get("subject.__typename").Text())

	later := ada.CreateOrganization("Later")
	later.Invite(bob.Email, "VIEWER")
	later.Invite(eve.Email, "VIEWER")
	require.Contains(t, bobs.nextNotification(), "Later")
	require.Contains(t, eves.nextNotification(), "Later")
}

func TestStrangerCannotSubscribe(t *testing.T) {
	w := apitest.New(t)
	ada := w.SignUp("ada")
	site := ada.CreateProject(ada, "Website")

	subscribe(w.Anonymous(), notificationAdded, nil).endWith(fault.Unauthenticated)
	follow(w.Anonymous(), site).endWith(fault.Unauthenticated)
	follow(w.SignUp("eve"), site).endWith(fault.NotFound)
}

func TestStreamEndsWithItsCredential(t *testing.T) {
	w := apitest.New(t)
	replica := w.Replica()
	// Each case returns a credential of the person's, and what ends it.
	type ending func(p *apitest.Person) (*apitest.Person, func())
	by := func(field string, args func(p *apitest.Person) apitest.V) ending {
		return func(p *apitest.Person) (*apitest.Person, func()) {
			return p.NewSession(), func() { p.Call(field, args(p)).OK() }
		}
	}
	for name, arrange := range map[string]ending{
		"signOut": func(p *apitest.Person) (*apitest.Person, func()) {
			return p, func() { p.Call("signOut", nil).OK() }
		},
		"revokeSession": by("revokeSession", func(p *apitest.Person) apitest.V {
			return apitest.V{"id": p.Me("sessions { nodes { id } }").Get("sessions.nodes.0").ID()}
		}),
		"changePassword": by("changePassword", func(p *apitest.Person) apitest.V {
			return apitest.V{"password": p.Password, "newPassword": "another password"}
		}),
		"resetPassword": by("resetPassword", func(p *apitest.Person) apitest.V {
			p.Call("requestPasswordReset", apitest.V{"email": p.Email}).OK()
			return apitest.V{"token": w.Mail.Take(p.Email, "password").Token(), "password": "another password"}
		}),
		"deleteAccount": by("deleteAccount", func(p *apitest.Person) apitest.V {
			return apitest.V{"password": p.Password}
		}),
		"replay": func(p *apitest.Person) (*apitest.Person, func()) {
			return p, func() {
				p.Call("refreshTokens", apitest.V{"refreshToken": p.RefreshToken()}).OK()
				w.Clock.Advance(time.Minute)
				p.Call("refreshTokens", apitest.V{"refreshToken": p.RefreshToken()}).Fails(fault.InvalidToken)
			}
		},
		"revokeApiToken": func(p *apitest.Person) (*apitest.Person, func()) {
			made := p.Call("createApiToken", apitest.V{"name": "script"}, "token apiToken { id }").OK()
			return p.WithToken(made.Get("token").Text()), func() {
				p.Call("revokeApiToken", apitest.V{"id": made.Get("apiToken").ID()}).OK()
			}
		},
		"expiry": func(p *apitest.Person) (*apitest.Person, func()) {
			return p, func() { w.Clock.Advance(16 * time.Minute) }
		},
	} {
		t.Log(name)
		p := w.SignUp(name)
		site := w.SignUp(name + "-host").CreateOrganization(name).WithOwner(p)
		subscriber, end := arrange(p)
		notifications := subscribe(subscriber.On(replica), notificationAdded, nil)
		access := follow(subscriber.On(replica), site.Founder.CreateProject(site, "Website"))

		end()

		notifications.endWith(fault.Unauthenticated)
		access.endWith(fault.Unauthenticated)
	}
}

func TestEachEventIsShownWithThePresentRights(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	acme := ada.CreateOrganization("Acme").WithViewer(bob)
	site := ada.CreateProject(acme, "Website")
	invitations := subscribe(bob, `subscription { notificationAdded { subject {
		... on CollaboratorInvitation { project { people { totalCount } } } } } }`, nil)

	site.Invite(bob.Email, "Editor")
	require.Equal(t, 1, invitations.next().Get("notificationAdded.subject.project.people.totalCount").Int())

	bob.Call("leaveOrganization", apitest.V{"id": acme.ID}).OK()
	ada.CreateProject(acme, "Blog").Invite(bob.Email, "Editor")
	for _, stream := range invitations.each {
		require.True(t, stream.Next().Data.Get("notificationAdded.subject.project.people").Null())
	}
}

func TestStreamsSurviveALostDatabaseConnection(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	site := ada.CreateProject(ada, "Website").WithCollaborator(bob, "Read-only")
	acme := ada.CreateOrganization("Acme")
	collaborator, editor, admin := site.CollaboratorOf(bob), site.Role("Editor"), site.Role("Admin")
	bob = bob.On(w.Replica())
	access, notifications := follow(bob, site), subscribe(bob, notificationAdded, nil)
	cut := func(which string) int {
		return w.Count(`SELECT count(pg_terminate_backend(pid, 5000)) FROM pg_stat_activity
			WHERE datname = current_database() AND pid <> pg_backend_pid() AND query LIKE ?`, which)
	}

	// What happens while nobody listens arrives all the same.
	apitest.Eventually(t, "a listener is cut off", func() bool { return cut("LISTEN orgdeck_events") > 0 })
	acme.Invite(bob.Email, "VIEWER")
	ada.Call("changeCollaboratorRole", apitest.V{"collaboratorId": collaborator, "roleId": editor}).OK()
	require.Contains(t, notifications.nextNotification(), "Acme")
	require.Contains(t, access.nextAccess().Permissions, "content:edit")

	require.Positive(t, cut("%"))
	apitest.Eventually(t, "the server has reconnected", func() bool {
		promotion := apitest.V{"collaboratorId": collaborator, "roleId": admin}
		return ada.Call("changeCollaboratorRole", promotion).Code() == ""
	})
	require.True(t, access.nextAccess().FullPrivileges)
}

func TestStreamsMakeUpForAWakeUpThatACrashLost(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	site := ada.CreateProject(ada, "Website").WithCollaborator(bob, "Editor")
	access := follow(bob, site)
	ada.Call("updateProjectRole", apitest.V{"id": site.Role("Editor"), "permissions": []string{"content:edit"}}).OK()
	require.Equal(t, []string{"content:edit"}, access.nextAccess().Permissions)

	// A change made in SQL wakes nobody, just as one whose server died after the commit.
	_, err := w.DB.ExecContext(t.Context(),
		"UPDATE project_roles SET permissions = '{content:read}' WHERE name = 'Editor'")
	require.NoError(t, err)
	w.Clock.Advance(2 * time.Minute)
	ada.CreateOrganization("Unrelated") // spares the test the feed's idle wait

	require.Equal(t, []string{"content:read"}, access.nextAccess().Permissions)
}

func TestReaderThatHasStoppedDelaysNobody(t *testing.T) {
	w := apitest.New(t)
	ada, bob := w.SignUp("ada"), w.SignUp("bob")
	site := ada.CreateProject(ada, "Website").WithCollaborator(bob, "Editor")

	// Each change is a megabyte for this socket, which soon fills every buffer on its way.
	stalled := bob.Socket()
	var aliases strings.Builder
	for i := range 90 {
		fmt.Fprintf(&aliases, "a%0120d: explanation ", i)
	}
	query := fmt.Sprintf(`subscription { projectAccessChanged(projectId: %q) { %s } }`, site.ID, &aliases)
	payload := apitest.V{"query": query}
	for id := range 60 {
		message := apitest.V{"type": "subscribe", "id": strconv.Itoa(id), "payload": payload}
		require.NoError(t, wsjson.Write(t.Context(), stalled, message))
	}

	access, editor := follow(bob, site), site.Role("Editor")
	for i := range 16 {
		permissions := []string{"content:read", "content:edit"}[i%2 : i%2+1]
		ada.Call("updateProjectRole", apitest.V{"id": editor, "permissions": permissions}).OK()
		require.Equal(t, permissions, access.nextAccess().Permissions)
	}
}

func TestShutdownSendsSubscribersToAnotherReplica(t *testing.T) {
	w := apitest.New(t)
	notifications := subscribe(w.SignUp("ada"), notificationAdded, nil)
	w.Stop()
	for _, stream := range notifications.each {
		stream.BreaksOff()
	}
}
