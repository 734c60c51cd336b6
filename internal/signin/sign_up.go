package signin

import (
	"context"
	"time"

	"github.com/orgdeck/orgdeck/dbmodels"
	"github.com/orgdeck/orgdeck/internal/account"
	"github.com/orgdeck/orgdeck/internal/platform/input"
	"github.com/orgdeck/orgdeck/internal/platform/mail"
	"github.com/orgdeck/orgdeck/internal/platform/postgres"
	"github.com/orgdeck/orgdeck/internal/platform/request"
	"github.com/orgdeck/orgdeck/internal/platform/throttle"
	"github.com/orgdeck/orgdeck/internal/signin/password"
)

// signUpsFromClient is high enough for a lecture hall full of people who share one IP address.
var signUpsFromClient = throttle.Limit{
	Name: "sign-up by client", Max: 200, Window: time.Hour, TooMany: "Too many sign-ups have come from your network.",
}

// SignUp creates an account, signs it in and mails a link to verify its email address.
func (s *Service) SignUp(ctx context.Context, email, plain, name string) (tokens *Tokens, err error) {
	if email, err = input.Email("email", email); err != nil {
		return nil, err
	}
	if name, err = input.Name("name", name); err != nil {
		return nil, err
	}
	if err := password.Acceptable("password", plain); err != nil {
		return nil, err
	}
	if err := s.countSignUp(ctx); err != nil {
		return nil, err
	}
	hash, err := s.Passwords.Hash(ctx, plain)
	if err != nil {
		return nil, err
	}
	err = s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		created, err := account.Create(ctx, tx, email, name)
		if err != nil {
			return err
		}
		if err := tx.Insert(ctx, &dbmodels.Credential{AccountID: created.ID, PasswordHash: hash}); err != nil {
			return err
		}
		message, err := s.verification(ctx, tx, created, email)
		if err != nil {
			return err
		}
		if err := s.Mail.SendOrDrop(ctx, tx, mail.Verifications, message); err != nil {
			return err
		}
		tokens, err = s.startSession(ctx, tx, created)
		return err
	})
	return tokens, err
}

// countSignUp counts an attempt in a transaction of its own, so that it still counts if the sign-up
// fails. It runs before the password is hashed, so that a refused client costs little.
func (s *Service) countSignUp(ctx context.Context) error {
	if !s.LimitSignUps || request.From(ctx).Unlimited {
		return nil
	}
	return s.DB.InTx(ctx, func(tx *postgres.Tx) error {
		return signUpsFromClient.Take(ctx, tx, request.From(ctx).Client())
	})
}
