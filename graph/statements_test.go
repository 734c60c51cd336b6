package graph_test

import (
	"context"
	"fmt"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/platform/request"
	"github.com/orgdeck/orgdeck/internal/server"
	"github.com/orgdeck/orgdeck/internal/testkit/apitest"
)

// statements counts what requests send to PostgreSQL, and nothing of the background jobs.
type statements struct{ atomic.Int64 }

func (s *statements) count(ctx context.Context, sql string) {
	if strings.Contains(sql, "SET last_used_at") { // A key notes its use once a minute.
		return
	}
	// A statement that reads callers or standings may be shared between requests, and then has no request's context.
	if request.From(ctx).ID != "" || strings.Contains(sql, " AS ask (") {
		s.Add(1)
	}
}

func (s *statements) TraceQueryStart(ctx context.Context, _ *pgx.Conn, data pgx.TraceQueryStartData) context.Context {
	s.count(ctx, data.SQL)
	return ctx
}

func (s *statements) TraceBatchQuery(ctx context.Context, _ *pgx.Conn, data pgx.TraceBatchQueryData) {
	s.count(ctx, data.SQL)
}

func (*statements) TraceBatchStart(ctx context.Context, _ *pgx.Conn, _ pgx.TraceBatchStartData) context.Context {
	return ctx
}
func (*statements) TraceQueryEnd(context.Context, *pgx.Conn, pgx.TraceQueryEndData) {}
func (*statements) TraceBatchEnd(context.Context, *pgx.Conn, pgx.TraceBatchEndData) {}

// In these selections from `me`, [ and ] stand around what is selected from a list's items.
var nested = []string{
	`memberships [ organization { myRole needsSecondOwner
		members [ account { name myPermissions } organization { myPermissions } ] } ]`,
	`memberships [ organization { projects [ myAccess { via } roles { permissions }
		offer { offeredBy { name } project { owner { name } } } ] } ]`,
	`memberships [ organization { projects [ people [ account { myPermissions } ]
		collaborators [ role { name } project { myAccess { via } } ] ] } ]`,
	`memberships [ organization { billing { overLimit usage { projects } invoices [ number ] }
		auditLog [ changes { field } ] } ]`,
	`memberships [ organization { mandates [ partner { myRole } client { myRole } ]
		twoFactorResetRequests [ account { name } ] } ]`,
	`memberships [ organization { accessReview [ project { owner { name } myAccess { via } }
		access { account { myPermissions } } ] } ]`,
	`memberships [ organization { invitations [ invitedBy { name }
		... on MemberInvitation { organization { myRole } } ] } ]`,
	`memberships [ account { twoFactor { enabled } sessions [ current ] } ]`,
	`enterableProjects [ owner { myPermissions }
		invitations [ ... on CollaboratorInvitation { projectRole { name } project { myAccess { via } } } ] ]`,
	`invitations [ invitedBy { name }
		... on CollaboratorInvitation { project { myAccess { via } owner { name myPermissions } } } ]`,
	`projectOffers [ offeredBy { name } project { owner { name } } ]`,
	`notifications [ subject { id ... on Membership { organization { myRole } } } ]`,
	`apiTokens [ scope { myPermissions projects [ name ] } ]`,
}

// These are whole queries of a service key, in the same notation.
var nestedForKeys = []string{
	`accounts [ externalId metadata suspension { reason } twoFactor { enabled }
		memberships [ organization { metadata } ] ]`,
	`organizations [ externalId suspension { since } billing { nextCharge { amount } }
		auditLog [ actor { serviceKeyName } ] ]`,
	`projects [ externalId owner { myPermissions } people [ account { externalId } ] ]`,
}

func TestStatementsFollowTheShapeOfAQueryAndNotItsRows(t *testing.T) {
	var sent statements
	w := apitest.New(t, func(c *server.Config) { c.Database.Tracer = &sent })
	founder, support := w.SignUp("founder"), w.Staff("support")
	agency := w.SignUp("agent").CreateOrganization("Agency").AsPartner(support)

	// grow adds one more of everything, to every list of every organization.
	var (
		organizations []*apitest.Organization
		questions     []V
	)
	key := w.ServiceKey(dbmodels.LevelWrite)
	grow := func(n int) {
		person := w.SignUp(fmt.Sprint("person", n))
		organization := founder.CreateOrganization(fmt.Sprint("Organization ", n))
		organizations = append(organizations, organization)
		agency.MandateFrom(organization)
		founder.Call("createApiToken", V{"name": "CI", "scopeId": organization.ID}).OK()
		for _, organization := range organizations {
			guest := fmt.Sprintf("guest%d@example.com", n)
			organization.WithViewer(person).Invite(guest, dbmodels.Viewer)
			project := founder.CreateProject(organization, fmt.Sprint("Project ", n)).WithCollaborator(person, "Editor")
			project.Invite(guest, "Editor")
			questions = append(questions, V{"accountId": person.ID, "projectId": project.ID})
			founder.Call("offerProject", V{"id": project.ID, "email": guest}).OK()
			key.Call("updateMetadata", V{"id": organization.ID, "patch": V{"n": n}}).OK()
		}
		theirs := person.CreateProject(person, "Diary")
		theirs.Invite(founder.Email, "Editor")
		person.Call("offerProject", V{"id": theirs.ID, "email": founder.Email}).OK()
	}
	measure := func() map[string]int64 {
		counts := map[string]int64{}
		for _, style := range []*strings.Replacer{
			strings.NewReplacer(" [", "(first: 10) { totalCount nodes {", "]", "} }"),
			strings.NewReplacer(" [", "(first: 10) { totalCount edges { cursor node {", "]", "} } }"),
		} {
			for _, selection := range nested {
				before := sent.Load()
				require.NotContains(t, founder.Me(style.Replace(selection)).JSON()[:40], `[]`, "the list is empty")
				counts[style.Replace(selection)] = sent.Load() - before
			}
			for _, query := range nestedForKeys {
				before := sent.Load()
				key.Do("{"+style.Replace(query)+"}", nil).OK()
				counts[style.Replace(query)] = sent.Load() - before
			}
		}
		before := sent.Load()
		key.Call("check", V{"questions": questions}, "allowed access { role { name } account { externalId } }").OK()
		counts["check"] = sent.Load() - before
		return counts
	}

	grow(1)
	few := measure()
	grow(2)
	grow(3)
	before := sent.Load()
	key.Call("check", V{"questions": questions}, "allowed").OK()
	assert.EqualValues(t, 2, sent.Load()-before, "one statement reads the key, and one answers all questions")
	for selection, count := range measure() {
		assert.Greater(t, count, int64(2), "the tracer misses statements of %s", selection)
		assert.Equal(t, few[selection], count, selection)
	}
}
