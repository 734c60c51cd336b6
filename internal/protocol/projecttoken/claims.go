package projecttoken

import (
	"context"
	"time"

	"github.com/golang-jwt/jwt/v5"

	"github.com/orgdeck/orgdeck/internal/access"
	"github.com/orgdeck/orgdeck/internal/catalog"
)

// Backends read these claims. One may be added, but none renamed or dropped.

// details are what a token says beyond the decision.
type details struct {
	ownerName                            string
	plan                                 *catalog.Plan
	externalAccountID, externalProjectID *string
}

const detailsSQL = `SELECT
	coalesce((SELECT name FROM organizations WHERE id = $1), (SELECT name FROM accounts WHERE id = $1), ''),
	coalesce((SELECT plan FROM billings WHERE scope_id = $1), ''),
	(SELECT external_id FROM accounts WHERE id = $2),
	(SELECT external_id FROM projects WHERE id = $3)`

func (s *Service) detailsOf(ctx context.Context, standing *access.Standing) (details, error) {
	var (
		d    details
		plan string
	)
	err := s.DB.Reserved.QueryRow(ctx, detailsSQL, standing.ScopeID, standing.Caller.Account.ID, standing.Project.ID).
		Scan(&d.ownerName, &plan, &d.externalAccountID, &d.externalProjectID)
	d.plan = s.Catalog.StoredPlan(plan)
	return d, err
}

func (s *Service) claims(standing *access.Standing, d details, issuedAt, expiresAt time.Time) jwt.MapClaims {
	caller, project, decision := standing.Caller, standing.Project, standing.Decision()
	features := make(map[string]any, len(d.plan.Features))
	for _, feature := range d.plan.Features {
		features[feature.Key] = true
		if feature.Limit != nil {
			features[feature.Key] = *feature.Limit
		}
	}
	claims := jwt.MapClaims{
		"iss": s.Issuer, "iat": issuedAt.Unix(), "exp": expiresAt.Unix(), "sid": caller.ID,

		"sub": caller.Account.ID, "name": caller.Account.Name,
		"email": caller.Account.Email, "email_verified": caller.Account.EmailVerified,

		"aud": project.ID, "project_name": project.Name, "owner_id": project.ScopeID, "owner_name": d.ownerName,
		"plan": d.plan.Key, "features": features,

		"via": *decision.Via, "permissions": decision.Permissions, "full_privileges": decision.FullPrivileges,
	}
	if decision.Role != nil {
		claims["role"] = decision.Role.Name
	}
	if d.externalAccountID != nil {
		claims["external_account_id"] = *d.externalAccountID
	}
	if d.externalProjectID != nil {
		claims["external_project_id"] = *d.externalProjectID
	}
	if caller.Key != nil { // RFC 8693 names the claim for who is acting.
		name := caller.Key.Name
		if caller.Operator != nil {
			name = caller.Operator.Name
		}
		claims["act"] = map[string]string{"sub": caller.ID, "name": name}
	}
	return claims
}
