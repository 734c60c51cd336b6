package signin_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/fault"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func startOperatorSession(p *apitest.Person, reason string) *apitest.Result {
	return p.Call("startOperatorSession", V{"reason": reason}, "token expiresAt")
}

func TestNamingAnOperatorSaysWhatToDoAtEachStep(t *testing.T) {
	w := apitest.New(t)
	name := func() apitest.Output { return w.TryCommand("staff", "add", "olga@example.com", "--operator") }
	require.Regexp(t, `(?s)No account .*/sign-up.*run this command again`, name().Err)

	olga := w.SignUpUnverified("olga")
	require.Regexp(t, `(?s)not verified.*Open the link`, name().Err)
	olga.Call("verifyEmail", V{"token": w.Mail.Take(olga.Email, "Verify").Token()}).OK()

	require.Regexp(t, `(?s)turn on two-factor.*/operator`, name().Out)
	startOperatorSession(olga, "A ticket.").Fails(fault.TwoFactorRequired)
	startOperatorSession(olga.EnableTwoFactor(), " ").Fails(fault.BadInput, "reason")
	startOperatorSession(olga, "Ticket 4711").OK()
	require.Contains(t, olga.LastEvent(olga.ID, "operator_session.started", "changes { after }").JSON(), "Ticket 4711")

	w.Command("staff", "add", olga.Email)
	require.True(t, olga.Me("operator").Get("operator").Bool())
	w.Command("staff", "remove", olga.Email)
	w.Command("staff", "add", olga.Email)
	startOperatorSession(olga, "A ticket.").Fails(fault.Forbidden)
}

func TestAnOperatorsKeyEndsWithWhatGaveIt(t *testing.T) {
	w := apitest.New(t)
	backend := w.ServiceKey(dbmodels.LevelWrite)
	for name, end := range map[string]func(*apitest.Person){
		"time":    func(*apitest.Person) { w.Clock.Advance(30 * time.Minute) },
		"ending":  func(p *apitest.Person) { p.Call("endOperatorSession", nil).OK() },
		"signout": func(p *apitest.Person) { p.Call("signOut", nil).OK() },
		"removal": func(p *apitest.Person) { w.Command("staff", "remove", p.Email) },
		"twofactor": func(p *apitest.Person) {
			p.Call("disableTwoFactor", V{"password": p.Password, "code": p.Code()}).OK()
		},
		"suspension": func(p *apitest.Person) { backend.Call("suspend", V{"scopeId": p.ID, "reason": "Left."}).OK() },
	} {
		operator := w.Operator(name)
		key := operator.OperatorKey()
		key.Call("accounts", nil).OK()
		end(operator)
		assert.Equal(t, fault.Unauthenticated, key.Call("accounts", nil).Code(), name)
	}
	// The list has its heading and the backend's key, and no operator's.
	require.Len(t, strings.Split(strings.TrimSpace(w.Command("service-key", "list").Out), "\n"), 2)
}

func TestWhatAnOperatorDoesAndWhomTheyActForShowsAsSupport(t *testing.T) {
	w := apitest.New(t)
	ada, olga := w.SignUp("ada"), w.Operator("olga")
	key := olga.OperatorKey()

	apitest.Together(5, func(int) *apitest.Result { return key.ActingFor(ada.ID).Call("me", nil) })
	key.Call("grantPlan", V{"scope": ada.Email, "plan": "enterprise"}).OK()
	key.ActingFor(ada.ID).Enter(key.ActingFor(ada.ID).CreateProject(ada, "Website"))

	for _, action := range []string{
		"operator_session.acted_for", "plan.changed", "project.created", "project.entered",
	} {
		actor := ada.LastEvent(ada.ID, action, actorFields).Get("actor")
		assert.Equal(t, "SUPPORT olga "+olga.ID,
			actor.Get("kind").Text()+" "+actor.Get("name").Text()+" "+actor.Get("accountId").Text(), action)
	}
	require.Equal(t, 1, w.Count("SELECT count(*) FROM events WHERE action = 'operator_session.acted_for'"))
	require.NotContains(t, ada.Me("auditLog { nodes { changes { after } } }").JSON(), "A ticket")
}

func TestAnOperatorsKeyCannotTakeAnAccountForGood(t *testing.T) {
	w := apitest.New(t)
	olga := w.Operator("olga")
	key := olga.OperatorKey()
	ada := V{"externalId": "1", "email": "ada@example.com", "name": "Ada"}
	id := key.Call("provisionAccount", ada).OK().ID()

	key.Call("createDashboardLink", V{"accountId": id}).Fails(fault.Forbidden)
	ada["name"] = "Ada L."
	key.Call("provisionAccount", ada).OK()
	ada["email"] = "olga.private@example.com"
	key.Call("provisionAccount", ada).Fails(fault.Forbidden, "email")
	key.Call("setExternalId", V{"id": id, "externalId": "the operator's own"}).Fails(fault.Forbidden, "id")
	key.Call("suspend", V{"scopeId": olga.ID, "reason": "A slip."}).Fails(fault.Forbidden, "scopeId")
	key.ActingFor(id).Call("createApiToken", V{"name": "Mine"}).Fails(fault.Forbidden)
	resetBySupport(key, olga.Email, "My own.").Fails(fault.Forbidden, "email")
}
