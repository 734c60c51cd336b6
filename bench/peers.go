package main

import (
	"context"
	"crypto/hmac"
	"crypto/md5" //nolint:gosec // It only derives the session tokens that better-auth.sql seeds.
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

var (
	peersDir   = filepath.Join("bench", "peers")
	peerSecret = rand.Text() + rand.Text()
)

// changedMembership is the ID of the Viewer's membership that workload C changes.
func changedMembership(organization int) int { return (organization-1)*membersEach + 11 }

func installPeers(ctx context.Context) error {
	// A Node that can run TypeScript is recent enough for everything else that the peers need.
	if exec.CommandContext(ctx, "node", "-e", "process.exit(process.features.typescript ? 0 : 1)").Run() != nil {
		return errors.New("the peers need Node 22.18 or later on the PATH; -servers orgdeck,floor runs without them")
	}
	if _, err := os.Stat(filepath.Join(peersDir, "node_modules")); err == nil {
		return nil
	}
	_, err := output(exec.CommandContext(ctx, "npm", "ci", "--prefix", peersDir))
	return err
}

func (b *bench) seedPeers(ctx context.Context) error {
	if err := b.exec(ctx, "postgres", "CREATE DATABASE peers"); err != nil {
		return err
	}
	return b.runPeersScript(ctx, "schema.sql")
}

func (b *bench) runPeersScript(ctx context.Context, name string) error {
	script, err := os.ReadFile(filepath.Join(peersDir, name))
	if err != nil {
		return err
	}
	sized := strings.ReplaceAll(string(script), ":organizations", strconv.Itoa(b.organizations))
	return b.exec(ctx, "peers", sized, "VACUUM ANALYZE", "CHECKPOINT")
}

func (b *bench) startPeer(ctx context.Context, name, script, user string, env ...string) (*server, error) {
	cmd := exec.CommandContext(ctx, "node", filepath.Join(peersDir, script))
	cmd.Env = append([]string{
		"NODE_ENV=production", "GRAPHILE_ENV=production", "DO_NOT_TRACK=1", "SECRET=" + peerSecret,
		"DATABASE_URL=" + b.databaseURL(user, "peers"),
	}, env...)
	return serve(ctx, name, cmd, func(port int) string { return fmt.Sprint("PORT=", port) })
}

// peerWorkloads builds A, B and C from a peer's requests for one organization.
func (b *bench) peerWorkloads(
	markers [3]string, tokenOf func(session int) string, viewer string,
	ask func(o int, token, role string) [3]request,
) []workload {
	stranger := tokenOf(ownerOf(1) + 1)
	all := []workload{
		{name: "A", marker: markers[0], strangersToken: stranger},
		{name: "B", marker: markers[1], strangersToken: stranger, wanted: wantedOnPage(b.organizations)},
		{name: "C", marker: markers[2], strangersToken: stranger, wanted: []string{`"owner"`}},
	}
	for _, role := range []string{"owner", viewer} {
		for _, o := range callers(b.organizations) {
			for i, r := range ask(o, tokenOf(ownerOf(o)), role) {
				all[i].requests = append(all[i].requests, r)
			}
		}
	}
	return all
}

func (b *bench) measurePostGraphile(ctx context.Context) error {
	s, err := b.startPeer(ctx, "PostGraphile", "postgraphile.ts", "graphile")
	if err != nil {
		return err
	}
	defer s.stop()
	tokenOf := func(session int) string {
		claims := jwt.MapClaims{
			"sid": session, "role": "visitor", "aud": "postgraphile", "exp": time.Now().Add(time.Hour).Unix(),
		}
		token, _ := jwt.NewWithClaims(jwt.SigningMethodHS256, claims).SignedString([]byte(peerSecret))
		return token
	}
	markers := [3]string{`"projectAccess":"full"`, `"projects":[{`, `"role":"`}
	workloads := b.peerWorkloads(markers, tokenOf, "viewer", func(o int, token, role string) [3]request {
		return [3]request{
			graphQL(token, `query($id:Int!){projectAccess(project:$id)}`, map[string]any{"id": projectOf(o)}),
			graphQL(token, `query($id:Int!){org:organizationById(id:$id){id name
				members:membersByOrganizationIdList{id role account:accountByAccountId{name email}}
				projects:projectsByOrganizationIdList{id name}}}`, map[string]any{"id": o}),
			graphQL(token, `mutation($id:Int!,$role:String!){
				updateMemberById(input:{id:$id,memberPatch:{role:$role}}){member{id role}}}`,
				map[string]any{"id": changedMembership(o), "role": role}),
		}
	})
	if err := b.measure(ctx, s, workloads...); err != nil {
		return err
	}
	if err := s.checkRevocation(ctx, workloads[0], func() error {
		return b.exec(ctx, "peers", "UPDATE private.sessions SET expires_at = now() WHERE id = 1")
	}); err != nil {
		return err
	}
	return b.exec(ctx, "peers", "UPDATE private.sessions SET expires_at = now() + interval '7 days' WHERE id = 1")
}

// measureBetterAuth runs it with its native joins off and on, since neither is faster in every workload.
func (b *bench) measureBetterAuth(ctx context.Context) error {
	tokenOf := func(session int) string {
		token := fmt.Sprintf("%x", md5.Sum([]byte(strconv.Itoa(session)))) //nolint:gosec // See the import.
		mac := hmac.New(sha256.New, []byte(peerSecret))
		mac.Write([]byte(token))
		return token + "." + base64.StdEncoding.EncodeToString(mac.Sum(nil))
	}
	const base = "/api/auth/organization/"
	markers := [3]string{`"success":true`, `"teams":[{`, `"role":"`}
	workloads := b.peerWorkloads(markers, tokenOf, "member", func(o int, token, role string) [3]request {
		return [3]request{
			{http.MethodPost, base + "has-permission", token,
				fmt.Sprintf(`{"organizationId":"%d","permissions":{"team":["update"]}}`, o)},
			{http.MethodGet, fmt.Sprint(base, "get-full-organization?organizationId=", o), token, ""},
			{http.MethodPost, base + "update-member-role", token,
				fmt.Sprintf(`{"organizationId":"%d","memberId":"%d","role":%q}`, o, changedMembership(o), role)},
		}
	})

	plain, err := b.startPeer(ctx, "Better Auth", "better-auth.ts", "postgres")
	if err != nil {
		return err
	}
	if err = b.runPeersScript(ctx, "better-auth.sql"); err == nil {
		err = b.measure(ctx, plain, workloads...)
	}
	plain.stop()
	if err != nil {
		return err
	}
	joined, err := b.startPeer(ctx, "Better Auth, joins", "better-auth.ts", "postgres", "JOINS=on")
	if err != nil {
		return err
	}
	defer joined.stop()
	// B is left out: with joins, it is so slow that it times out.
	if err := b.measure(ctx, joined, workloads[0], workloads[2]); err != nil {
		return err
	}
	return joined.checkRevocation(ctx, workloads[0], func() error {
		return b.exec(ctx, "peers", "DELETE FROM session WHERE id = '1'")
	})
}
