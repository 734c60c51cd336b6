package main

import (
	"encoding/json"
	"net/http"
)

// exportData answers with all that Orgdeck stores about the user. Add your product's own data.
func (a *app) exportData(w http.ResponseWriter, r *http.Request) {
	var data struct{ Node struct{ DataExport any } }
	err := a.orgdeck.do(r.Context(), `query ($account: ID!) { node(id: $account) { ... on Account { dataExport } } }`,
		variables{"account": userOf(r).accountID}, &data)
	if err != nil {
		fail(w, err)
		return
	}
	w.Header().Set("Content-Type", "application/json")
	_ = json.NewEncoder(w).Encode(map[string]any{"orgdeck": data.Node.DataExport})
}

// deleteUser asks Orgdeck first, so that a refusal or an outage leaves the user able to try again.
func (a *app) deleteUser(w http.ResponseWriter, r *http.Request) {
	err := a.orgdeck.do(r.Context(), `mutation ($account: ID!) { eraseAccount(id: $account) }`,
		variables{"account": userOf(r).accountID}, nil)
	if err != nil {
		fail(w, err)
		return
	}
	a.users.Delete(userOf(r).id)
	w.WriteHeader(http.StatusNoContent)
}
