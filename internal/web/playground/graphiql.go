package playground

import (
	"html/template"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	gqlgen "github.com/99designs/gqlgen/graphql/playground"
)

// npmURL matches the end of a CDN URL for a file in an npm package.
var npmURL = regexp.MustCompile(`/([\w-]+)@([\d.]+)/(.+)$`)

// asset is one of GraphiQL's files. npm and the CDN serve the same bytes, so one integrity hash
// covers both.
type asset struct {
	cdnURL, integrity  string
	pkg, version, file string
}

func newAsset(cdnURL template.URL, integrity string) asset {
	match := npmURL.FindStringSubmatch(string(cdnURL))
	return asset{cdnURL: string(cdnURL), integrity: integrity, pkg: match[1], version: match[2], file: match[3]}
}

func (a asset) localURL() string { return "/playground/npm/" + a.pkg + "@" + a.version + "/" + a.file }

// graphiQL is the release that gqlgen pins, and the folder where npm may have installed it.
type graphiQL struct {
	dir string
	// assets are in the order in which they must load.
	assets []asset
}

func newGraphiQL(dir string) graphiQL {
	// gqlgen's own page cannot show examples or a fallback, so only its asset URLs and hashes are
	// used.
	var c gqlgen.GraphiqlConfig
	gqlgen.Handler("", "", func(defaults *gqlgen.GraphiqlConfig) { c = *defaults })
	return graphiQL{dir: dir, assets: []asset{
		newAsset(c.ReactUrl, c.ReactSRI),
		newAsset(c.ReactDOMUrl, c.ReactDOMSRI),
		newAsset(c.JsUrl, c.JsSRI),
		newAsset(c.CssUrl, c.CssSRI),
	}}
}

func (g graphiQL) installedPath(a asset) string {
	return filepath.Join(g.dir, "node_modules", a.pkg, a.file)
}

// source lists the URLs that the page tries for one file, in order.
type source struct {
	URLs      []string `json:"urls"`
	Integrity string   `json:"integrity"`
}

// sources checks the folder on every call, so that installing GraphiQL needs no restart.
func (g graphiQL) sources() []source {
	var sources []source
	for _, a := range g.assets {
		urls := []string{a.cdnURL}
		if _, err := os.Stat(g.installedPath(a)); err == nil {
			urls = []string{a.localURL(), a.cdnURL}
		}
		sources = append(sources, source{urls, a.integrity})
	}
	return sources
}

func (g graphiQL) cdnURLs() string {
	var urls []string
	for _, a := range g.assets {
		urls = append(urls, a.cdnURL)
	}
	return strings.Join(urls, " ")
}

func (g graphiQL) installCommand(quotedFolder string) string {
	var packages []string
	for _, a := range g.assets {
		packages = append(packages, a.pkg+"@"+a.version)
	}
	return "npm install --ignore-scripts --prefix " + quotedFolder + " " + strings.Join(slices.Compact(packages), " ")
}
