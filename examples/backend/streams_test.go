package main

import (
	"io"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// watch opens a stream of a project's edits, and reads the page as it is now, which is empty.
func (b *backend) watch(project *apitest.Project, token string) reply {
	b.t.Helper()
	stream := b.send("GET /projects/"+project.ID+"/edits", bearer(token), "")
	require.Equal(b.t, http.StatusOK, stream.status)
	b.receives(stream, "data: \"\"\n\n")
	return stream
}

func (b *backend) receives(stream reply, event string) {
	b.t.Helper()
	got := make([]byte, len(event))
	_, err := io.ReadFull(stream.body, got)
	require.NoError(b.t, err)
	require.Equal(b.t, event, string(got))
}

// ends requires that the example closes the stream, with nothing more on it.
func (b *backend) ends(stream reply) {
	b.t.Helper()
	rest, err := io.ReadAll(stream.body)
	require.NoError(b.t, err)
	require.Empty(b.t, rest)
}

func TestAccessChangedEndsOnlyTheStreamsThatLostAccess(t *testing.T) {
	w := apitest.New(t)
	owner, reader := w.SignUp("owner"), w.SignUp("reader")
	site := owner.CreateProject(owner, "Site").WithCollaborator(reader, "Read-only")
	b, phone, readerToken := serve(t, w), owner.NewSession(), reader.ProjectToken(site)
	onLaptop, onPhone := b.watch(site, owner.ProjectToken(site)), b.watch(site, phone.ProjectToken(site))
	reading := b.watch(site, readerToken)

	owner.Call("removeCollaborator", apitest.V{"collaboratorId": site.CollaboratorOf(reader)}).OK()
	b.ends(reading)
	b.answers(http.StatusForbidden, "GET /projects/"+site.ID+"/edits", bearer(readerToken), "")

	phone.Call("signOut", nil).OK()
	b.ends(onPhone)

	b.answers(http.StatusNoContent, "PUT /projects/"+site.ID+"/page", bearer(owner.ProjectToken(site)), "Hello")
	b.receives(onLaptop, "data: \"Hello\"\n\n")
}

func TestMoreStreamsThanOneCheckHoldsAreEachCheckedAgain(t *testing.T) {
	w := apitest.New(t)
	owner := w.SignUp("owner")
	site := owner.CreateProject(owner, "Site")
	b, phone := serve(t, w), owner.NewSession()
	laptopToken, phoneToken := owner.ProjectToken(site), phone.ProjectToken(site)
	var kept, lost []reply
	for range maxQuestions/2 + 1 {
		kept, lost = append(kept, b.watch(site, laptopToken)), append(lost, b.watch(site, phoneToken))
	}

	phone.Call("signOut", nil).OK()
	for _, stream := range lost {
		b.ends(stream)
	}
	b.answers(http.StatusNoContent, "PUT /projects/"+site.ID+"/page", bearer(laptopToken), "Hello")
	for _, stream := range kept {
		b.receives(stream, "data: \"Hello\"\n\n")
	}
}

func TestAStreamThatCannotBeCheckedAgainIsEnded(t *testing.T) {
	w := apitest.New(t)
	owner := w.SignUp("owner")
	site := owner.CreateProject(owner, "Site")
	b := serve(t, w)
	stream := b.watch(site, owner.ProjectToken(site))

	w.Command("service-key", "remove", keyName)
	owner.NewSession().Call("signOut", nil).OK()
	b.ends(stream)
}

func TestAWebhookWithoutASignatureIsRefused(t *testing.T) {
	b := serve(t, apitest.New(t))
	b.answers(http.StatusBadRequest, "POST /webhooks", "", `{"type": "access.changed", "data": {}}`)
}
