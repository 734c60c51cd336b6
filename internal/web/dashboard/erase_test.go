package dashboard_test

import (
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

func TestErasingTakesTheAccountsAddressTypedOut(t *testing.T) {
	w := apitest.New(t)
	ada, bruno := w.SignUp("ada"), w.SignUp("bruno")
	acme := ada.CreateOrganization("Acme").WithViewer(bruno)
	b := inConsole(w.Operator("olga")).viewAs(bruno)

	for path, typed := range map[string]string{
		customerPath(bruno.ID): ada.Email, // It is not his address.
		customerPath(ada.ID):   ada.Email, // She is Acme's only Owner.
		customerPath(acme.ID):  "",
	} {
		require.Len(t, b.post(path, "erase", "confirmation", typed).all(errorPattern), 1, path)
		require.Equal(t, http.StatusOK, b.get(path).status)
	}

	require.NotContains(t, b.do(customerPath(bruno.ID), "erase", "confirmation", bruno.Email), "bruno")
	require.Equal(t, http.StatusNotFound, b.get(customerPath(bruno.ID)).status)
	require.NotContains(t, b.get(customerPath(acme.ID)+"/audit-log").body, "bruno")
}

func TestADeletedAccountIsErasedByItsID(t *testing.T) {
	w := apitest.New(t)
	ada, bruno, b := w.SignUp("ada"), w.SignUp("bruno"), inConsole(w.Operator("olga"))
	log := customerPath(ada.CreateOrganization("Acme").WithViewer(bruno).ID) + "/audit-log"
	refusal := func(id, typed string) []string {
		return b.post("/operator", "erase", "accountId", id, "confirmation", typed).all(errorPattern)
	}
	require.Contains(t, refusal(bruno.ID, "erase")[0], "still in use")
	bruno.Call("deleteAccount", apitest.V{"password": bruno.Password}).OK()
	require.Contains(t, refusal(bruno.ID, "yes")[0], "Type the word")
	require.Equal(t, []string{"No deleted account has this ID."}, refusal("acc_none", "erase"))
	require.Contains(t, b.get(log).body, bruno.Email)

	b.do("/operator", "erase", "accountId", bruno.ID, "confirmation", "erase")

	require.NotContains(t, b.get(log).body, "bruno")
}

func TestViewingAnAccountThatIsErasedLeadsBackToTheConsole(t *testing.T) {
	w := apitest.New(t)
	ada, olga := w.SignUp("ada"), w.Operator("olga")
	b := inConsole(olga).viewAs(ada)

	olga.OperatorKey().Call("eraseAccount", apitest.V{"id": ada.ID}).OK()

	page, path := b.open("/account/billing")
	require.Equal(t, "/operator", path)
	require.Contains(t, page.body, "the account no longer exists")
	require.NotContains(t, page.body, banner)
}
