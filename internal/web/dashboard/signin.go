package dashboard

import (
	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

func signUpPage() page {
	return page{view: "sign-up", public: true, as: asVisitor, load: skipIfSignedIn, actions: actions{
		"sign-up": func(v *visit) (outcome, error) { return goTo(v.next()), v.signUp(v.field("email")) },
	}}
}

func (v *visit) signUp(email string) error {
	res, err := client.SignUp(v.ctx, v, email, v.field("password"), v.field("name"))
	if err != nil {
		return err
	}
	return v.startSession(*res.SignUp)
}

func skipIfSignedIn(v *visit) (outcome, error) {
	if v.Me != nil {
		return goTo(v.next()), nil
	}
	return outcome{}, nil
}

func signInPage() page {
	return page{view: "sign-in", public: true, as: asVisitor, load: skipIfSignedIn, actions: actions{
		"sign-in": signIn,
	}}
}

func signIn(v *visit) (outcome, error) {
	res, err := client.SignIn(v.ctx, v, v.field("email"), v.field("password"))
	if err != nil {
		return outcome{}, v.withSupportContact(err)
	}
	return v.continueSignIn(res.SignIn)
}

// withSupportContact tells a suspended account, which can open no other page, how to reach support.
func (v *visit) withSupportContact(err error) error {
	if !hasCode(err, codeSuspended) {
		return err
	}
	res, failed := client.SupportContact(v.ctx, v)
	if failed != nil || res.Installation.SupportContact == "" {
		return err
	}
	return &problem{
		code: codeSuspended, Message: "This account is suspended. Contact support: " + res.Installation.SupportContact,
	}
}

func (v *visit) continueSignIn(result client.SignInResult) (outcome, error) {
	switch result := result.(type) {
	case *client.SignInResultTokens:
		return goTo(v.next()), v.startSession(result.Tokens)
	case *client.SignInResultTwoFactorChallenge:
		v.saveChallenge(result.Challenge, result.CanRequestReset)
		return goTo(withNext("/sign-in/code", v.next())), nil
	default:
		return outcome{}, errInternal
	}
}

func (v *visit) saveChallenge(challenge string, mayReset bool) {
	v.setCookie(challengeCookie, challenge)
	if mayReset {
		v.setCookie(mayResetCookie, "yes")
	} else {
		v.setCookie(mayResetCookie, "")
	}
}

// requireChallenge wraps a step that comes between the password or link and the two-factor code.
// It redirects to the sign-in page if the challenge is missing or has expired.
func requireChallenge(next step) step {
	return func(v *visit) (outcome, error) {
		signInPath := withNext("/sign-in", v.next())
		if v.cookie(challengeCookie) == "" {
			return goTo(signInPath), nil
		}
		out, err := next(v)
		if hasCode(err, codeInvalidToken) {
			v.saveChallenge("", false)
			return warn("That took too long. Sign in again.").at(signInPath), nil
		}
		return out, err
	}
}

// codePage is also shown to someone who is signed in, because a sign-in link may be for another account.
func codePage() page {
	return page{
		view: "code", public: true, as: asVisitor,
		load:    requireChallenge(func(*visit) (outcome, error) { return outcome{}, nil }),
		actions: actions{"verify": requireChallenge(completeSignIn)},
	}
}

func completeSignIn(v *visit) (outcome, error) {
	res, err := client.CompleteSignIn(v.ctx, v, v.cookie(challengeCookie), v.field("code"))
	if err != nil {
		return outcome{}, err
	}
	return goTo(v.next()), v.startSession(*res.CompleteSignIn)
}

func lostAccessPage() page {
	return page{
		view: "lost-access", public: true, as: asVisitor,
		load: requireChallenge(func(v *visit) (outcome, error) {
			res, err := client.SupportContact(v.ctx, v)
			mayReset := v.cookie(mayResetCookie) != ""
			return show(map[string]any{"MayReset": mayReset, "Installation": res.Installation}), err
		}),
		actions: actions{
			"verify": requireChallenge(completeSignIn),
			"request-reset": requireChallenge(func(v *visit) (outcome, error) {
				res, err := client.RequestTwoFactorReset(v.ctx, v, v.cookie(challengeCookie))
				return show(res.RequestTwoFactorReset), err
			}),
		},
	}
}

func signOutPage() page {
	return page{view: "sign-out", public: true, as: asVisitor, actions: actions{
		"sign-out": func(v *visit) (outcome, error) {
			if _, err := client.SignOut(v.ctx, v); err != nil && !hasCode(err, codeUnauthenticated) {
				return outcome{}, err
			}
			v.clearSession()
			return goTo(withNext("/sign-in", v.next())), nil
		},
	}}
}

func forgotPasswordPage() page {
	return page{view: "forgot-password", public: true, as: asVisitor, actions: actions{
		"send": func(v *visit) (outcome, error) {
			if _, err := client.RequestPasswordReset(v.ctx, v, v.field("email")); err != nil {
				return outcome{}, err
			}
			return show(v.field("email")), nil
		},
	}}
}

func resetPasswordPage() page {
	return page{view: "reset-password", public: true, as: asVisitor, actions: actions{
		"reset": func(v *visit) (outcome, error) {
			_, err := client.ResetPassword(v.ctx, v, v.query("token"), v.field("password"))
			return done("Your password is changed. Sign in with the new one.").at("/sign-in"), err
		},
	}}
}

func verifyEmailPage() page {
	return page{view: "verify-email", sessionOnly: true, actions: actions{
		"verify": func(v *visit) (outcome, error) {
			_, err := client.VerifyEmail(v.ctx, v, v.query("token"))
			return done("Your address is verified.").at(homePath), err
		},
		"resend": func(v *visit) (outcome, error) {
			_, err := client.ResendVerificationEmail(v.ctx, v)
			return done("A new link is on its way to %s.", v.Me.Email).at(v.next()), err
		},
	}}
}
