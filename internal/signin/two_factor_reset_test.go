package signin_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func askForReset(p *apitest.Person, challenge string) *apitest.Result {
	return p.WithToken("").Call("requestTwoFactorReset", V{"challenge": challenge}, "organizationName expiresAt")
}

// lockedOut is Ada, an Owner of Acme, who has asked its founder for a reset.
type lockedOut struct {
	w            *apitest.World
	founder, ada *apitest.Person
	acme         *apitest.Organization
	id           string
}

func newLockedOut(t *testing.T) lockedOut {
	w := apitest.New(t)
	founder, ada := w.SignUp("founder"), w.SignUp("ada").EnableTwoFactor()
	l := lockedOut{w: w, founder: founder, ada: ada, acme: founder.CreateOrganization("Acme").WithOwner(ada)}
	l.id = l.ask()
	return l
}

func (l lockedOut) ask() string {
	askForReset(l.ada, l.ada.Challenge()).OK()
	return l.w.Mail.Take(l.founder.Email, "two-factor reset").Token()
}

func (l lockedOut) approve(by *apitest.Person) *apitest.Result {
	return by.Call("approveTwoFactorReset", V{"id": l.id}, "status")
}

func (l lockedOut) refuse(by *apitest.Person) *apitest.Result {
	return by.Call("refuseTwoFactorReset", V{"id": l.id}, "status")
}

func (l lockedOut) status() string {
	return l.founder.Node(l.id, "TwoFactorResetRequest", "status").Get("status").Text()
}

func (l lockedOut) pending() []string {
	return l.founder.Node(l.acme.ID, "Organization", "twoFactorResetRequests { nodes { id } }").
		Get("twoFactorResetRequests.nodes").Texts("id")
}

func TestResetIsOpenOnlyToAnAccountWhollyInOneOrganization(t *testing.T) {
	w := apitest.New(t)
	founder := w.SignUp("founder")
	acme, other := founder.CreateOrganization("Acme"), founder.CreateOrganization("Other")
	site, shop := founder.CreateProject(acme, "Website"), founder.CreateProject(other, "Shop")
	diary := founder.CreateProject(founder, "Diary")

	for name, c := range map[string]struct {
		arrange  func(p *apitest.Person)
		obstacle string
	}{
		"member":          {func(p *apitest.Person) { acme.WithViewer(p) }, ""},
		"second-owner":    {func(p *apitest.Person) { acme.WithOwner(p) }, ""},
		"collaborator":    {func(p *apitest.Person) { site.WithCollaborator(p, "Editor") }, ""},
		"one-twice-over":  {func(p *apitest.Person) { acme.WithViewer(p); site.WithCollaborator(p, "Editor") }, ""},
		"invited-to-more": {func(p *apitest.Person) { acme.WithViewer(p); other.Invite(p.Email, dbmodels.Owner) }, ""},
		"none":            {func(*apitest.Person) {}, "no organization"},
		"friend":          {func(p *apitest.Person) { diary.WithCollaborator(p, "Editor") }, "no organization"},
		"member-of-two": {func(p *apitest.Person) {
			acme.WithViewer(p)
			other.WithViewer(p)
		}, "more than one organization"},
		"works-in-two": {func(p *apitest.Person) {
			acme.WithViewer(p)
			shop.WithCollaborator(p, "Editor")
		}, "more than one organization"},
		"personal-project": {func(p *apitest.Person) {
			acme.WithViewer(p)
			p.CreateProject(p, "Diary")
		}, "personal projects"},
		"only-owner": {func(p *apitest.Person) { p.CreateOrganization("Solo").WithViewer(founder) }, "only owner"},
		"staff": {func(p *apitest.Person) {
			acme.WithViewer(p)
			w.Command("staff", "add", p.Email)
		}, "support team"},
	} {
		p := w.SignUp(name).EnableTwoFactor()
		c.arrange(p)
		credentials := V{"email": p.Email, "password": p.Password}
		prompt := p.Call("signIn", credentials, "... on TwoFactorChallenge { challenge canRequestReset }").OK()
		require.Equal(t, c.obstacle == "", prompt.Get("canRequestReset").Bool(), name)

		result := askForReset(p, prompt.Get("challenge").Text())
		if c.obstacle == "" {
			require.Equal(t, "Acme", result.OK().Get("organizationName").Text(), name)
			continue
		}
		message := result.Fails(fault.NotEligible).Message
		require.Contains(t, message, c.obstacle, name)
		require.Contains(t, message, "help@example.com")
	}
}

func TestResetRequestTellsTheOtherOwnersOnce(t *testing.T) {
	w := apitest.New(t)
	founder, partner := w.SignUp("founder"), w.SignUp("partner")
	viewer, ada := w.SignUp("viewer"), w.SignUp("ada").EnableTwoFactor()
	founder.CreateOrganization("Acme").WithOwner(partner).WithViewer(viewer).WithOwner(ada)
	w.Mail.Drain()
	challenge := ada.Challenge()

	results := overTwoReplicas(ada, 6, func(p *apitest.Person, _ int) *apitest.Result {
		return askForReset(p, challenge)
	})

	require.Equal(t, outcomes{"": 6}, apitest.Codes(results))
	for _, owner := range []*apitest.Person{founder, partner} {
		letter := w.Mail.Take(owner.Email, "two-factor reset")
		for _, fact := range []string{ada.Email, ada.IP, "apitest", "another channel"} {
			require.Contains(t, letter.Text, fact)
		}
		require.Equal(t, letter.Token(), unread(owner).Get("0.subject.id").Text())
		require.Equal(t, ada.IP,
			owner.Node(letter.Token(), "TwoFactorResetRequest", "ipAddress").Get("ipAddress").Text())
	}
	w.Mail.Take(ada.Email, "reset was requested")
	require.Empty(t, w.Mail.Drain())
	require.Equal(t, []string{"two_factor_reset.requested", "invitation.sent"}, unread(partner).Texts("kind"))
	for _, untold := range []*apitest.Person{viewer, ada} {
		require.Equal(t, []string{"invitation.sent"}, unread(untold).Texts("kind"))
	}
}

func TestApprovalTurnsTwoFactorOffAndEndsEveryCredential(t *testing.T) {
	l := newLockedOut(t)
	vault := l.ada.CreateProject(l.acme, "Vault")
	l.ada.Call("updateProject", V{"id": vault.ID, "requiresTwoFactor": true}).OK()
	ci, challenge := script(l.ada, V{}), l.ada.Challenge()

	require.Equal(t, "APPROVED", l.approve(l.founder).OK().Get("status").Text())

	requireSignedOut(t, l.ada, ci)
	answer(l.ada, challenge, l.ada.BackupCodes[0]).Fails(fault.InvalidToken)
	require.Contains(t, l.w.Mail.Take(l.ada.Email, "was reset").Text, "An owner of Acme")
	require.Empty(t, l.pending())

	back := l.w.SignIn(l.ada.Email, l.ada.Password)
	requireTwoFactor(t, back, false, 0)
	back.Call("enterProject", V{"id": vault.ID}).Fails(fault.TwoFactorRequired)
	require.True(t, back.EnableTwoFactor().Enter(vault).Allowed)

	l.approve(l.founder).Fails(fault.NotEligible)
	requireTwoFactor(t, back, true, 10)
}

func TestOnlyAnotherOwnerDecidesAReset(t *testing.T) {
	l := newLockedOut(t)
	viewer := l.w.SignUp("viewer")
	l.acme.WithViewer(viewer)

	for by, want := range map[*apitest.Person]fault.Code{
		l.ada: fault.Forbidden, viewer: fault.Forbidden,
		l.w.Staff("staff"): fault.NotFound, l.w.Anonymous(): fault.Unauthenticated,
	} {
		l.approve(by).Fails(want)
		l.refuse(by).Fails(want)
	}
	l.approve(script(l.founder, V{})).Fails(fault.Forbidden)
	require.Equal(t, []string{l.id}, l.pending())
}

func TestRefusalStandsAndLeavesTheSecondFactorOn(t *testing.T) {
	l := newLockedOut(t)
	l.refuse(l.founder).OK()

	l.approve(l.founder).Fails(fault.NotEligible)
	require.Equal(t, "REFUSED", l.status())
	l.w.Mail.Take(l.ada.Email, "was refused")
	requireTwoFactor(t, l.ada, true, 10)
	require.NotEqual(t, l.id, l.ask())
}

func TestFirstDecisionStandsHoweverRequestsRace(t *testing.T) {
	l := newLockedOut(t)
	l.w.Mail.Drain()

	results := overTwoReplicas(l.founder, 8, func(p *apitest.Person, i int) *apitest.Result {
		if i%4 < 2 {
			return l.approve(p)
		}
		return l.refuse(p)
	})

	require.Equal(t, outcomes{"": 1, fault.NotEligible: 7}, apitest.Codes(results))
	require.Len(t, l.w.Mail.Drain(), 1)
	signedIn := signIn(l.ada, l.ada.Email, l.ada.Password).OK().Get("__typename").Text() == "Tokens"
	require.Equal(t, l.status() == "APPROVED", signedIn)
}

func TestEligibilityIsCheckedAgainOnApproval(t *testing.T) {
	l := newLockedOut(t)
	refused := func(because string) {
		t.Helper()
		require.Contains(t, l.approve(l.founder).Fails(fault.NotEligible).Message, because)
		requireTwoFactor(t, l.ada, true, 10)
	}

	diary := l.ada.CreateProject(l.ada, "Diary")
	refused("personal projects")
	l.ada.Call("deleteProject", V{"id": diary.ID}).OK()

	l.founder.CreateOrganization("Other").WithViewer(l.ada)
	refused("more than one organization")
	l.ada.Call("leaveOrganization", V{"id": l.acme.ID}).OK()
	refused("another organization")
}

func TestGettingBackInWithACodeMakesTheRequestLapse(t *testing.T) {
	l := newLockedOut(t)
	answer(l.ada, l.ada.Challenge(), "wrong").Fails(fault.InvalidCredentials)
	require.Equal(t, "PENDING", l.status())

	for _, code := range []string{l.ada.Code(), l.ada.BackupCodes[0]} {
		answer(l.ada, l.ada.Challenge(), code).OK()
		require.Equal(t, "LAPSED", l.status())
		l.approve(l.founder).Fails(fault.NotEligible)
		l.id = l.ask()
	}
}

func TestResetRequestLapsesAfterSevenDays(t *testing.T) {
	l := newLockedOut(t)
	l.w.Clock.Advance(7*day - time.Hour)
	require.Equal(t, []string{l.id}, l.pending())

	l.w.Clock.Advance(time.Hour)
	require.Equal(t, "LAPSED", l.status())
	require.Empty(t, l.pending())
	l.approve(l.founder).Fails(fault.NotEligible)

	l.id = l.ask()
	l.approve(l.founder).OK()
}
