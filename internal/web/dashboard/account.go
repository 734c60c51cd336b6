package dashboard

import (
	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

func accountPage() page {
	return page{
		view: "account",
		load: func(v *visit) (outcome, error) {
			res, err := client.Sessions(v.ctx, v, v.cursor("after"))
			return showFound(res.Me, err)
		},
		actions: actions{
			"rename": func(v *visit) (outcome, error) {
				_, err := client.RenameAccount(v.ctx, v, v.field("name"))
				return done("Your name is saved."), err
			},
			"change-email": func(v *visit) (outcome, error) {
				_, err := client.ChangeEmail(v.ctx, v, v.field("email"), v.field("password"), v.field("code"))
				return done("Open the link that we sent to %s to finish the change.", v.field("email")), err
			},
			"change-password": func(v *visit) (outcome, error) {
				_, err := client.ChangePassword(v.ctx, v, v.field("password"), v.field("newPassword"), v.field("code"))
				return done("Your password is changed, and your other devices are signed out."), err
			},
			"revoke-session": func(v *visit) (outcome, error) {
				_, err := client.RevokeSession(v.ctx, v, v.field("id"))
				return done("That device is signed out."), err
			},
		},
	}
}

// twoFactorStep is the data for the current step of a two-factor set-up: a secret to scan, or
// backup codes to save.
type twoFactorStep struct {
	Secret, QRCode string
	BackupCodes    []string
}

func twoFactorPage() page {
	return page{view: "two-factor", sessionOnly: true, actions: actions{
		"start": func(v *visit) (outcome, error) {
			res, err := client.StartTwoFactorSetup(v.ctx, v, v.field("password"))
			if err != nil {
				return outcome{}, err
			}
			setup := res.StartTwoFactorSetup
			return show(twoFactorStep{Secret: setup.Secret, QRCode: setup.QrCode}), nil
		},
		"enable": func(v *visit) (outcome, error) {
			res, err := client.EnableTwoFactor(v.ctx, v, v.field("code"))
			// The form carries the secret, so that a mistyped code does not mean scanning a new QR
			// code.
			return show(twoFactorStep{v.field("secret"), v.field("qrCode"), res.EnableTwoFactor}), err
		},
		"regenerate": func(v *visit) (outcome, error) {
			res, err := client.RegenerateBackupCodes(v.ctx, v, v.field("password"), v.field("code"))
			if err != nil {
				return outcome{}, err
			}
			return show(twoFactorStep{BackupCodes: res.RegenerateBackupCodes}), nil
		},
		"disable": func(v *visit) (outcome, error) {
			_, err := client.DisableTwoFactor(v.ctx, v, v.field("password"), v.field("code"))
			return done("Two-factor authentication is off."), err
		},
	}}
}

func loadBelongings(v *visit) (outcome, error) {
	res, err := client.Belongings(v.ctx, v)
	return showFound(res.Me, err)
}

func convertPage() page {
	return page{view: "convert", load: loadBelongings, actions: actions{
		"convert": func(v *visit) (outcome, error) {
			res, err := client.ConvertAccount(v.ctx, v, v.field("name"), v.field("slug"))
			if err != nil {
				return outcome{}, err
			}
			projects := organizationPath(res.ConvertAccountToOrganization.Slug) + "/projects"
			return done("Your projects and billing information have moved here.").at(projects), nil
		},
	}}
}

func deleteAccountPage() page {
	return page{view: "delete-account", sessionOnly: true, load: loadBelongings, actions: actions{
		"delete": func(v *visit) (outcome, error) {
			if _, err := client.DeleteAccount(v.ctx, v, v.field("password"), v.field("code")); err != nil {
				return outcome{}, err
			}
			v.clearSession()
			return done("Your account is deleted.").at("/sign-in"), nil
		},
	}}
}

func apiTokensPage() page {
	return page{
		view: "api-tokens",
		load: func(v *visit) (outcome, error) {
			res, err := client.APITokens(v.ctx, v, v.cursor("after"))
			if err != nil {
				return outcome{}, err
			}
			scopes, err := v.scopeChoices(client.ScopePermissionRead)
			return show(map[string]any{"Tokens": res.Me.ApiTokens, "Scopes": scopes}), err
		},
		actions: actions{
			"create": func(v *visit) (outcome, error) {
				days, err := v.number("expiresInDays")
				if err != nil {
					return outcome{}, err
				}
				res, err := client.CreateAPIToken(v.ctx, v,
					v.field("name"), int(days), v.checked("readOnly"), v.field("scopeId"))
				return show(res.CreateApiToken), err
			},
			"revoke": func(v *visit) (outcome, error) {
				_, err := client.RevokeAPIToken(v.ctx, v, v.field("id"))
				return done("The token is revoked."), err
			},
		},
	}
}
