package mail

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/riverqueue/river"
	gomail "github.com/wneessen/go-mail"
)

// Queue is the River queue of mail.
const Queue = "mail"

const (
	sealLabel = "mail"
	// With pauses of at most maxPause, these attempts span about three days.
	maxAttempts = 900
	maxPause    = 5 * time.Minute
	smtpTimeout = 15 * time.Second
)

// sendArgs holds the message encrypted, because a link in it can be as powerful as a password.
type sendArgs struct {
	Sealed []byte `json:"sealed"`
}

func (sendArgs) Kind() string { return "mail.send" }

func (m *Mailer) open(args sendArgs) (message Message, err error) {
	plain, err := m.Keys.Unseal(sealLabel, args.Sealed)
	if err != nil {
		return message, err
	}
	err = json.Unmarshal(plain, &message)
	return message, err
}

type worker struct {
	river.WorkerDefaults[sendArgs]
	*Mailer
}

// AddWorkers registers the job that sends mail.
func (m *Mailer) AddWorkers(workers *river.Workers) {
	river.AddWorker(workers, &worker{Mailer: m})
}

func (w *worker) NextRetry(job *river.Job[sendArgs]) time.Time {
	return time.Now().Add(min(time.Duration(job.Attempt*job.Attempt)*time.Second, maxPause))
}

func (w *worker) Work(ctx context.Context, job *river.Job[sendArgs]) error {
	message, err := w.open(job.Args)
	if err != nil {
		return err
	}
	id := hex.EncodeToString(job.Args.Sealed[:12]) // The encryption's random nonce serves as a stable ID.
	msg, err := w.compose(message, id)
	if err != nil {
		return river.JobCancel(err)
	}
	if w.SMTP == nil {
		return w.save(ctx, message, msg, job.CreatedAt.UTC().Format("20060102-150405-")+id+".eml")
	}

	err = w.deliver(ctx, msg)
	if err == nil || msg.IsDelivered() { // An error after delivery, as in QUIT, must not cause a second one.
		return nil
	}
	err = fmt.Errorf("could not send mail to %s: %w", message.To, err)
	refusal, ok := errors.AsType[*gomail.SendError](err)
	if ok && refusal.Reason == gomail.ErrSMTPRcptTo && refusal.ErrorCode() >= 550 {
		return river.JobCancel(err) // The recipient was refused permanently, so a retry cannot help.
	}
	return err
}

func (w *worker) save(ctx context.Context, message Message, msg *gomail.Msg, name string) error {
	if err := os.MkdirAll(w.Dir, 0o700); err != nil {
		return err
	}
	path := filepath.Join(w.Dir, name)
	if err := msg.WriteToFile(path); err != nil {
		return err
	}
	w.Log.InfoContext(ctx, "saved mail, since SMTP_URL is not set",
		"to", message.To, "subject", message.Subject, "link", message.Link, "file", path)
	return nil
}

func (m *Mailer) deliver(ctx context.Context, msg *gomail.Msg, options ...gomail.Option) error {
	host, port := m.SMTP.Hostname(), 587
	auth := gomail.SMTPAuthAutoDiscover
	switch address, _ := netip.ParseAddr(host); {
	case m.SMTP.Scheme == "smtps":
		port = 465
		options = append(options, gomail.WithSSL())
	case host == "localhost" || address.IsLoopback():
		auth = gomail.SMTPAuthPlainNoEnc
		options = append(options, gomail.WithTLSPolicy(gomail.NoTLS))
	default:
		options = append(options, gomail.WithTLSPolicy(gomail.TLSMandatory))
	}
	if given, err := strconv.Atoi(m.SMTP.Port()); err == nil {
		port = given
	}
	if user := m.SMTP.User; user != nil {
		password, _ := user.Password()
		options = append(options,
			gomail.WithSMTPAuth(auth), gomail.WithUsername(user.Username()), gomail.WithPassword(password))
	}
	client, err := gomail.NewClient(host, append(options, gomail.WithPort(port), gomail.WithTimeout(smtpTimeout))...)
	if err != nil {
		return err
	}
	return client.DialAndSendWithContext(ctx, msg)
}
