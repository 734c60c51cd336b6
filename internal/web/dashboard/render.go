package dashboard

import (
	"bytes"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io"
	"io/fs"
	"net/http"
	"net/url"
	"strings"
	"sync"
)

//go:embed templates assets
var files embed.FS

// views holds a template for each page, joined with its own copy of the shared parts.
// Each is parsed on first use, since together they would double the server's heap.
// A faulty template panics, as those are part of the program.
var views = func() map[string]func() *template.Template {
	all := map[string]func() *template.Template{}
	entries, _ := files.ReadDir("templates/pages") // It is embedded.
	for _, e := range entries {
		all[strings.TrimSuffix(e.Name(), ".html")] = sync.OnceValue(func() *template.Template {
			return template.Must(template.New("").Funcs(formFuncs).Funcs(formatFuncs).Funcs(template.FuncMap{"asset": assetPaths()}).
				ParseFS(files, "templates/parts/*.html", "templates/pages/"+e.Name()))
		})
	}
	return all
}()

// A screen is what a view is drawn from.
type screen struct {
	frame

	Bare   bool // drawn without the navigation
	Data   any  // what the page loaded
	Result any  // what the posted action has to show
	Notice string

	request *http.Request
	refusal *refusal
}

func (v *visit) newScreen(bare bool) *screen {
	return &screen{frame: v.frame, Bare: bare, request: v.r}
}

// render draws into a buffer first, so that a failure never leaves half a page.
func (v *visit) render(status int, view string, s *screen) error {
	s.Notice = v.takeCookie(noticeCookie)
	if s.refusal != nil {
		// A rehearsal finds the place nearest to the refusal's cause. The real run reports any error.
		_ = views[view]().ExecuteTemplate(io.Discard, "document", s)
	}
	var html bytes.Buffer
	if err := views[view]().ExecuteTemplate(&html, "document", s); err != nil {
		return fmt.Errorf("draw %s: %w", view, err)
	}
	v.w.Header().Set("Content-Type", "text/html; charset=utf-8")
	v.w.WriteHeader(status)
	_, _ = html.WriteTo(v.w) // The browser may have gone.
	return nil
}

// Query is a parameter of the page's address.
func (s *screen) Query(name string) string { return s.request.URL.Query().Get(name) }

// Here is the page's own address.
func (s *screen) Here() string { return s.request.URL.RequestURI() }

// Onward links to another sign-in step, and keeps the page at which to continue.
func (s *screen) Onward(path string) string { return withNext(path, s.Query("next")) }

// Via links to a page that afterwards returns to this one.
func (s *screen) Via(path string) string { return withNext(path, s.Here()) }

// With is the page's address with one parameter changed, from the start of its list.
func (s *screen) With(name, value string) string {
	query := s.request.URL.Query()
	query.Set(name, value)
	query.Del("after")
	return s.address(query)
}

func (s *screen) address(query url.Values) string {
	return (&url.URL{Path: s.request.URL.Path, RawQuery: query.Encode()}).String()
}

type link struct {
	Href, Label string
	Current     bool
}

// Link is current on its own page.
func (s *screen) Link(href, label string) link {
	return link{href, label, s.request.URL.EscapedPath() == href}
}

// Tab links to a section of the scope, and is current on every page of that section.
func (s *screen) Tab(section, label string) link {
	href := s.Scope.Path + section
	inProject := s.Project != nil && section == "/projects"
	return link{href, label, inProject || strings.HasPrefix(s.request.URL.EscapedPath(), href)}
}

// assetPaths gives each asset an address that changes with its content, so that browsers may keep it for good.
func assetPaths() func(name string) string {
	paths := map[string]string{}
	names, _ := fs.Glob(files, "assets/*") // They are embedded.
	for _, name := range names {
		content, _ := files.ReadFile(name)
		sum := sha256.Sum256(content)
		paths[name] = fmt.Sprintf("/%s?v=%x", name, sum[:6])
	}
	return func(name string) string { return paths["assets/"+name] }
}

func serveAsset(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Cache-Control", "public, max-age=31536000, immutable")
	http.ServeFileFS(w, r, files, "assets/"+r.PathValue("name")) //nolint:gosec // It refuses "..", and holds only embedded files.
}
