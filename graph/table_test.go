package graph_test

import "github.com/orgdeck/orgdeck/internal/platform/fault"

// The sets of callers that the table speaks of. They are written out here, and not
// taken from package access, so that they can disagree with it.
const (
	tokens   = fullToken | readOnlyToken | acmeToken | personalToken
	signedIn = everyone &^ anonymous
	sessions = signedIn &^ tokens
	// accounts may change their own account.
	accounts = sessions | fullToken

	owners   = owner | fullToken | acmeToken
	managers = owners | manager
	members  = managers | developer | viewer | readOnlyToken

	collaborators = reader | editor | delegate | admin
	delegates     = delegate | admin
	// insiders know of the site, and so are told FORBIDDEN about what is in it.
	insiders = members | collaborators | partner
)

// row says which callers get what from one field. Callers in may get an answer. Otherwise the anonymous
// caller gets UNAUTHENTICATED, and callers in sees get FORBIDDEN. All others are strangers to the
// object: they get null from a query, and NOT_FOUND from a mutation.
type row struct {
	args V
	may  who
	// sees are told FORBIDDEN, unless they may.
	sees who
	// except lists the errors that some callers in may get for a reason other than the access rule.
	except []fault.Code
}

// These arguments stand for the caller's own.
const ownPassword, ownCode, ownScope = "<password>", "<code>", "<scope>"

func (c *company) queries() map[string]row {
	return map[string]row{
		"Query.me":                 {may: signedIn},
		"Query.node":               {args: V{"id": c.membership}, may: members},
		"Query.organization":       {args: V{"slug": c.acme.Slug}, may: members},
		"Query.project":            {args: V{"id": c.site.ID}, may: insiders},
		"Query.invitationPreview":  {args: V{"token": c.invitationToken}, may: everyone},
		"Query.verifyProjectToken": {args: V{"token": c.projectToken}, may: everyone},
		"Query.projectPermissions": {may: everyone},
		"Query.plans":              {may: everyone},
		"Query.installation":       {may: everyone},
		"Query.auditActions":       {may: everyone},
		"Query.webhookEndpoints":   {may: staff, sees: signedIn},
		"Query.webhookDeliveries":  {may: staff, sees: signedIn},

		"Subscription.notificationAdded":    {may: accounts | readOnlyToken, sees: signedIn},
		"Subscription.projectAccessChanged": {args: V{"projectId": c.site.ID}, may: insiders},
	}
}

// edges are the guarded fields of the owner's account, of Acme and of its site.
func (c *company) edges() map[string]row {
	const (
		reachAccount = members | delegates | invitee | reader | personalToken
		reachAcme    = insiders | invitee
		self         = owner | fullToken | readOnlyToken
	)
	rows := map[string]row{}
	add := func(typeName string, r row, fields ...string) {
		for _, field := range fields {
			rows[typeName+"."+field] = r
		}
	}
	add("Account", row{may: self | personalToken, sees: reachAccount}, "projects", "billing", "auditLog")
	add("Account", row{may: self, sees: reachAccount}, "emailVerified", "twoFactor", "staff", "memberships",
		"enterableProjects", "invitations", "projectOffers", "notifications", "sessions", "apiTokens")
	add("Organization", row{may: members, sees: reachAcme}, "projects", "billing", "auditLog", "members",
		"needsSecondOwner", "invitations", "twoFactorResetRequests", "mandates", "accessReview", "accessReviewCsv",
		"accessReviewCsvUrl")
	add("Project", row{may: members, sees: reachAcme}, "people", "offer")
	add("Project", row{may: members | delegates, sees: reachAcme}, "collaborators", "roles", "invitations")
	return rows
}

func (c *company) accountMutations() map[string]row {
	someone := c.callers[rival]
	open := func(args V, except ...fault.Code) row { return row{args: args, may: everyone, except: except} }
	session := func(args V, except ...fault.Code) row { return row{args, sessions, signedIn, except} }
	support := func(args V) row { return row{args: args, may: staff, sees: signedIn} }
	return map[string]row{
		"signUp":                open(V{"email": "new@example.com", "password": "a long password", "name": "New"}),
		"signIn":                open(V{"email": someone.Email, "password": someone.Password}),
		"completeSignIn":        open(V{"challenge": c.challenge, "code": c.lockedOut.BackupCodes[0]}),
		"refreshTokens":         open(V{"refreshToken": someone.RefreshToken()}),
		"requestPasswordReset":  open(V{"email": someone.Email}),
		"resetPassword":         open(V{"token": c.passwordReset, "password": "another password"}),
		"requestTwoFactorReset": open(V{"challenge": c.challenge}),

		"signOut":                 session(nil),
		"verifyEmail":             session(V{"token": c.verification}, fault.InvalidToken),
		"resendVerificationEmail": session(nil),
		"changePassword": session(V{
			"password": ownPassword, "code": ownCode, "newPassword": "another password",
		}),
		"changeEmail":           session(V{"password": ownPassword, "code": ownCode, "email": "new@example.com"}),
		"deleteAccount":         session(V{"password": ownPassword, "code": ownCode}, fault.InUse, fault.LastOwner),
		"createApiToken":        session(V{"name": "CI"}, fault.EmailNotVerified),
		"startTwoFactorSetup":   session(V{"password": ownPassword}, fault.EmailNotVerified, fault.AlreadyExists),
		"enableTwoFactor":       session(V{"code": c.setupCode()}, fault.InvalidCredentials, fault.AlreadyExists),
		"disableTwoFactor":      session(V{"password": ownPassword, "code": ownCode}, fault.TwoFactorRequired),
		"regenerateBackupCodes": session(V{"password": ownPassword, "code": ownCode}, fault.TwoFactorRequired),
		"revokeSession":         {args: V{"id": c.session}, may: owner, sees: tokens},
		"revokeApiToken":        {args: V{"id": c.apiToken}, may: owner, sees: tokens},

		"renameAccount":                {args: V{"name": "Renamed"}, may: accounts, sees: signedIn},
		"markNotificationsRead":        {may: accounts, sees: signedIn},
		"createOrganization":           {args: V{"name": "New"}, may: accounts, sees: signedIn},
		"convertAccountToOrganization": {args: V{"name": "New"}, may: accounts, sees: signedIn},

		"resetTwoFactor":   support(V{"email": c.lockedOut.Email, "reason": "Showed a passport."}),
		"grantPlan":        support(V{"scope": c.rivals.Slug, "plan": "enterprise"}),
		"setPartnerStatus": support(V{"slug": c.rivals.Slug, "partner": true}),
		"redeliverWebhook": support(V{"id": c.delivery}),
	}
}

func (c *company) organizationMutations() map[string]row {
	acme := c.acme.ID
	ownersOnly := func(args V) row { return row{args: args, may: owners, sees: members} }
	return map[string]row{
		"renameOrganization": ownersOnly(V{"id": acme, "name": "Renamed"}),
		"deleteOrganization": {args: V{"id": c.spare.ID}, may: owner | fullToken, sees: members &^ acmeToken},
		"leaveOrganization":  {args: V{"id": acme}, may: members &^ readOnlyToken, sees: members},

		"inviteMember":           ownersOnly(V{"organizationId": acme, "email": "new@example.com", "role": "OWNER"}),
		"inviteMembers":          ownersOnly(V{"organizationId": acme, "text": "new@example.com"}),
		"changeMemberRole":       ownersOnly(V{"membershipId": c.membership, "role": "OWNER"}),
		"removeMember":           ownersOnly(V{"membershipId": c.membership}),
		"revokeMemberInvitation": {args: V{"id": c.memberInvitation}, may: owners, sees: members | invitee},
		"acceptInvitation":       {args: V{"id": c.memberInvitation}, may: invitee, sees: tokens &^ fullToken},
		"declineInvitation":      {args: V{"id": c.collaboratorInvitation}, may: invitee, sees: tokens &^ fullToken},
		"approveTwoFactorReset":  {args: V{"id": c.resetRequest}, may: owner, sees: members | tokens},
		"refuseTwoFactorReset":   ownersOnly(V{"id": c.resetRequest}),

		"requestMandate": ownersOnly(V{"partnerId": acme, "clientSlug": c.rivals.Slug}),
		"approveMandate": {args: V{"id": c.askedMandate}, may: owners, sees: members | partner},
		"endMandate":     ownersOnly(V{"organizationId": acme, "id": c.mandate}),

		"updateBillingDetails": ownersOnly(V{
			"scopeId": acme,
			"details": V{"name": "Acme", "email": "a@example.com", "address": "Rue 1", "country": "FR"},
		}),
		"startPaymentMethodSetup": ownersOnly(V{"scopeId": acme}),
		"setPaymentMethod":        ownersOnly(V{"scopeId": acme, "token": "pm_card_chargeCustomerFail"}),
		"removePaymentMethod":     {args: V{"scopeId": c.spare.ID}, may: owner | fullToken, sees: members &^ acmeToken},
		"changePlan":              ownersOnly(V{"scopeId": acme, "plan": "enterprise"}),
		"payInvoice":              ownersOnly(V{"id": c.invoice}),
	}
}

func (c *company) projectMutations() map[string]row {
	site := c.site.ID
	managing := func(args V) row { return row{args: args, may: managers, sees: insiders} }
	delegated := func(args V) row { return row{args: args, may: managers | delegates, sees: insiders} }
	return map[string]row{
		"createProject": {args: V{"scopeId": c.acme.ID, "name": "New"}, may: managers, sees: members},
		"updateProject": managing(V{"id": site, "name": "Renamed"}),
		"deleteProject": managing(V{"id": site}),
		"enterProject":  {args: V{"id": site}, may: insiders &^ (viewer | readOnlyToken), sees: insiders},
		// Members and partners have no collaboration to leave.
		"leaveProject": {args: V{"id": site}, may: collaborators, sees: readOnlyToken},

		// A token that is bound to Acme does not reach the destination.
		"transferProject": {
			args: V{"id": c.wiki.ID, "toScopeId": ownScope},
			may:  managers &^ acmeToken, sees: members&^acmeToken | partner,
		},
		"offerProject":         managing(V{"id": site, "email": "new@example.com"}),
		"withdrawProjectOffer": {args: V{"id": c.offer}, may: managers, sees: insiders | invitee},
		"acceptProjectOffer": {
			args: V{"id": c.wikiOffer, "scopeId": ownScope}, may: invitee, sees: members&^acmeToken | partner,
		},
		"declineProjectOffer": {args: V{"id": c.offer}, may: invitee, sees: insiders},

		"inviteCollaborator": delegated(V{
			"projectId": site, "email": "new@example.com", "roleId": c.readOnlyRole,
		}),
		"revokeCollaboratorInvitation": {
			args: V{"id": c.collaboratorInvitation}, may: managers | delegates, sees: insiders | invitee,
		},
		"changeCollaboratorRole": delegated(V{"collaboratorId": c.collaborator, "roleId": c.spareRole}),
		"removeCollaborator":     delegated(V{"collaboratorId": c.collaborator}),
		"createProjectRole": delegated(V{
			"projectId": site, "name": "New", "permissions": []string{"content:read"},
		}),
		"updateProjectRole": delegated(V{"id": c.spareRole, "name": "Renamed"}),
		"deleteProjectRole": delegated(V{"id": c.spareRole}),
	}
}
