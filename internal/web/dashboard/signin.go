package dashboard

import (
	"github.com/orgdeck/orgdeck/internal/web/dashboard/client"
)

func signUpPage() page {
	return page{view: "sign-up", public: true, load: skipIfSignedIn, actions: actions{
		"sign-up": func(v *visit) (outcome, error) { return goTo(v.next()), v.signUp(v.field("email")) },
	}}
}

func (v *visit) signUp(email string) error {
	res, err := client.SignUp(v.ctx, v, email, v.field("password"), v.field("name"))
	if err == nil {
		v.keepSession(res.SignUp)
	}
	return err
}

func skipIfSignedIn(v *visit) (outcome, error) {
	if v.Me != nil {
		return goTo(v.next()), nil
	}
	return outcome{}, nil
}

func signInPage() page {
	return page{view: "sign-in", public: true, load: skipIfSignedIn, actions: actions{"sign-in": signIn}}
}

func signIn(v *visit) (outcome, error) {
	res, err := client.SignIn(v.ctx, v, v.field("email"), v.field("password"))
	if err != nil {
		return outcome{}, err
	}
	switch result := res.SignIn.(type) {
	case *client.SignInResultTokens:
		v.keepSession(&result.Tokens)
		return goTo(v.next()), nil
	case *client.SignInResultTwoFactorChallenge:
		v.keepChallenge(result.Challenge, result.CanRequestReset)
		return goTo(withNext("/sign-in/code", v.next())), nil
	default:
		return outcome{}, errInternal
	}
}

func (v *visit) keepChallenge(challenge string, mayReset bool) {
	v.setCookie(challengeCookie, challenge)
	if mayReset {
		v.setCookie(mayResetCookie, "yes")
	} else {
		v.setCookie(mayResetCookie, "")
	}
}

// challenged runs a step between the password and the code, and starts over once the challenge is gone.
func challenged(next step) step {
	return func(v *visit) (outcome, error) {
		signInPath := withNext("/sign-in", v.next())
		if v.cookie(challengeCookie) == "" {
			return goTo(signInPath), nil
		}
		out, err := next(v)
		if hasCode(err, codeInvalidToken) {
			v.keepChallenge("", false)
			return done("That took too long. Sign in again.").at(signInPath), nil
		}
		return out, err
	}
}

func codePage() page {
	return page{view: "code", public: true, load: challenged(skipIfSignedIn), actions: actions{"verify": challenged(completeSignIn)}}
}

func completeSignIn(v *visit) (outcome, error) {
	res, err := client.CompleteSignIn(v.ctx, v, v.cookie(challengeCookie), v.field("code"))
	if err != nil {
		return outcome{}, err
	}
	v.keepChallenge("", false)
	v.keepSession(res.CompleteSignIn)
	return goTo(v.next()), nil
}

func lostAccessPage() page {
	return page{
		view: "lost-access", public: true,
		load: challenged(func(v *visit) (outcome, error) {
			res, err := client.SupportContact(v.ctx, v)
			return show(map[string]any{"MayReset": v.cookie(mayResetCookie) != "", "Installation": res.Installation}), err
		}),
		actions: actions{
			"verify": challenged(completeSignIn),
			"request-reset": challenged(func(v *visit) (outcome, error) {
				res, err := client.RequestTwoFactorReset(v.ctx, v, v.cookie(challengeCookie))
				return show(res.RequestTwoFactorReset), err
			}),
		},
	}
}

func signOutPage() page {
	return page{view: "sign-out", public: true, actions: actions{
		"sign-out": func(v *visit) (outcome, error) {
			if _, err := client.SignOut(v.ctx, v); err != nil && !hasCode(err, codeUnauthenticated) {
				return outcome{}, err
			}
			v.forgetSession()
			return goTo(withNext("/sign-in", v.next())), nil
		},
	}}
}

func forgotPasswordPage() page {
	return page{view: "forgot-password", public: true, actions: actions{
		"send": func(v *visit) (outcome, error) {
			if _, err := client.RequestPasswordReset(v.ctx, v, v.field("email")); err != nil {
				return outcome{}, err
			}
			return show(v.field("email")), nil
		},
	}}
}

func resetPasswordPage() page {
	return page{view: "reset-password", public: true, actions: actions{
		"reset": func(v *visit) (outcome, error) {
			_, err := client.ResetPassword(v.ctx, v, v.query("token"), v.field("password"))
			return done("Your password is changed. Sign in with the new one.").at("/sign-in"), err
		},
	}}
}

func verifyEmailPage() page {
	return page{view: "verify-email", actions: actions{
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
