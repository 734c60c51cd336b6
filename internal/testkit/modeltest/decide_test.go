package modeltest

import (
	"encoding/json"
	"iter"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/graph"
	"github.com/orgdeck/orgdeck/internal/access"
)

// situation is one combination of Decide's inputs, written both as those inputs and as a model.
type situation struct {
	model
	who    *account
	site   *project
	as     *credential
	caller access.Caller
	target *access.Target
	grants []access.Grant

	// memory is what the pointers above point to. Allocating it for each combination would take most of the time.
	memory struct {
		who        account
		owner      scope
		site       project
		as         credential
		accountRow dbmodels.Account
		projectRow dbmodels.Project
		target     access.Target
	}
}

// reset makes it the situation of a stranger, before any dimension has had its say.
func (s *situation) reset() {
	*s = situation{grants: s.grants[:0]}
	m := &s.memory
	m.site.owner, m.as.who = &m.owner, &m.who
	m.projectRow.ScopeID, m.target.Project = "org_owner", &m.projectRow
	s.who, s.site, s.as, s.caller.Account, s.target = &m.who, &m.site, &m.as, &m.accountRow, &m.target
}

// A dimension lists the values that one of the inputs can take. Each sets it on both sides.
type dimension []func(*situation)

var decisionTime = time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC)

// wayDimension has a grant missing, lasting, about to end, ending right now, and ended. inModel puts
// into the model what gives the grant, and is called only while the grant holds.
func wayDimension(grant access.Grant, inModel func(*situation)) dimension {
	values := dimension{func(*situation) {}}
	for _, until := range []*time.Time{
		nil, new(decisionTime.Add(time.Microsecond)), &decisionTime, new(decisionTime.Add(-time.Hour)),
	} {
		values = append(values, func(s *situation) {
			grant.Until = until
			s.grants = append(s.grants, grant)
			if until == nil || until.After(decisionTime) {
				inModel(s)
			}
		})
	}
	return values
}

func collaboratorDimension() dimension {
	values := dimension{func(*situation) {}}
	for _, r := range []role{
		{admin: true, permissions: everyPermission}, {permissions: everyPermission},
		{permissions: everyPermission[:1]}, {permissions: []string{}},
	} {
		grant := access.Grant{
			Path: access.AsCollaborator, Role: &dbmodels.ProjectRole{FullPrivileges: r.admin},
			Permissions: r.permissions,
		}
		values = append(values, wayDimension(grant, func(s *situation) {
			r.on = s.site
			s.collaborators = append(s.collaborators, &collaborator{who: s.who, role: &r})
		})[1:]...)
	}
	return values
}

func mandateDimension(partnerID string) dimension {
	grant := access.Grant{Path: access.ByMandate, ThroughID: partnerID, Permissions: everyPermission}
	partner := &scope{partner: true}
	return wayDimension(grant, func(s *situation) {
		s.members = append(s.members, &member{of: partner, who: s.who, role: developer})
		s.mandates = append(s.mandates, &mandate{partner: partner, client: s.site.owner, approved: true})
	})
}

var shut, elsewhere = &suspension{since: decisionTime}, &scope{}

var decisionDimensions = []dimension{
	wayDimension(access.Grant{Path: access.AsPersonalOwner, Permissions: everyPermission},
		func(s *situation) { s.site.owner.person = s.who }),
	collaboratorDimension(),
	wayDimension(access.Grant{Path: access.ByOrganizationRole, Permissions: everyPermission},
		func(s *situation) { s.members = append(s.members, &member{of: s.site.owner, who: s.who, role: owner}) }),
	mandateDimension("org_a"),
	mandateDimension("org_b"),
	{func(*situation) {}, func(s *situation) { slices.Reverse(s.grants) }},
	{func(*situation) {}, func(s *situation) { s.caller.Account.TwoFactor, s.who.twoFactor = true, true }},
	{func(*situation) {}, func(s *situation) { s.caller.Suspended, s.who.suspension = true, shut }},
	{func(*situation) {}, func(s *situation) { s.target.OwnerSuspended, s.site.owner.suspension = true, shut }},
	{
		func(*situation) {},
		func(s *situation) { s.target.RequiresTwoFactor, s.site.requiresTwoFactor = true, true },
		func(s *situation) { s.target, s.site.gone = nil, true },
	},
	{
		func(*situation) {},
		func(s *situation) { s.caller.Limits = access.Limits{Unattended: true, ReadOnly: true} },
		func(s *situation) { s.caller.OnlyScopeID, s.as.only = new("org_owner"), s.site.owner },
		func(s *situation) { s.caller.OnlyScopeID, s.as.only = new("org_other"), elsewhere },
	},
}

// everySituation yields each combination, with the position of its value in each dimension.
func everySituation() iter.Seq2[*situation, []int] {
	return func(yield func(*situation, []int) bool) {
		s := &situation{}
		for choice := make([]int, len(decisionDimensions)); ; {
			s.reset()
			for i, values := range decisionDimensions {
				values[choice[i]](s)
			}
			if !yield(s, choice) {
				return
			}
			i := 0
			for ; i < len(choice) && choice[i] == len(decisionDimensions[i])-1; i++ {
				choice[i] = 0
			}
			if i == len(choice) {
				return
			}
			choice[i]++
		}
	}
}

func TestDecideAgreesWithTheModelOnEveryCombinationOfItsInputs(t *testing.T) {
	t.Parallel()
	seen, count := map[string]bool{}, 0
	for s, choice := range everySituation() {
		want := s.verdictWith(s.site, s.as)
		d := access.Decide(&s.caller, s.target, s.grants, decisionTime)
		via, denial := textOf(d.Via), textOf(d.Denial)
		got := verdict{via, denial, d.FullPrivileges, d.Permissions}
		if d.Allowed != want.allowed() || !got.equal(want) {
			grants, _ := json.Marshal(s.grants)
			t.Fatalf("they disagree on %v, with the grants %s\n model: %+v\nDecide: %+v, allowed: %t",
				choice, grants, want, got, d.Allowed)
		}
		seen[via], seen[denial], count = true, true, count+1
	}
	t.Log(count, "combinations")

	for _, enum := range []string{"AccessPath", "AccessDenial"} {
		for _, value := range graph.Schema().Types[enum].EnumValues {
			require.True(t, seen[value.Name],
				"no combination gives %s: add its input to decisionDimensions", value.Name)
		}
	}
}

func textOf[T ~string](value *T) string {
	if value == nil {
		return ""
	}
	return string(*value)
}
