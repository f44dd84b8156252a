// Package board serves the dispatch board: a page that uses the gateway's routes like any other client.
//
// Its source is the TypeScript in _web, a name that Go's tools pass over along with the node_modules
// in it. "npm run build" there writes static, which is committed so that building Waybill needs no Node.
package board

import (
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"path"
	"strings"
	"sync"
	"time"
)

var (
	//go:embed static
	static embed.FS
	//go:embed page.html
	pageSource string
)

// mediaTypes stands in for the system's table, which may be wrong about scripts.
var mediaTypes = map[string]string{
	".html":  "text/html; charset=utf-8",
	".js":    "text/javascript; charset=utf-8",
	".css":   "text/css; charset=utf-8",
	".txt":   "text/plain; charset=utf-8",
	".svg":   "image/svg+xml",
	".woff2": "font/woff2",
}

// New returns the handler of / and of all below /board/. Settings that are not valid give a map without tiles.
func New(config Config) http.Handler {
	if config.Validate() != nil {
		config = Config{}
	}
	var page bytes.Buffer
	must(template.Must(template.New("page").Parse(pageSource)).Execute(&page, config))
	assets := map[string]*asset{"/": newAsset(".html", page.Bytes())}
	files, err := static.ReadDir("static")
	must(err)
	for _, file := range files {
		content, err := fs.ReadFile(static, "static/"+file.Name())
		must(err)
		assets["/board/"+file.Name()] = newAsset(path.Ext(file.Name()), content)
	}

	policy := config.policy()
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		header := w.Header()
		header.Set("Content-Security-Policy", policy)
		header.Set("X-Frame-Options", "DENY")
		header.Set("X-Content-Type-Options", "nosniff")
		header.Set("Referrer-Policy", "strict-origin") // tile servers ask for the origin, and need not learn the region
		if found, ok := assets[r.URL.Path]; ok {
			found.serve(w, r)
		} else {
			http.Error(w, "the board is at /", http.StatusNotFound)
		}
	})
}

// must is for errors that only a faulty build can have.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

type asset struct {
	mediaType, hash string
	content         []byte
	zipped          func() []byte
}

func newAsset(extension string, content []byte) *asset {
	return &asset{
		mediaType: mediaTypes[extension],
		hash:      fmt.Sprintf("%.12x", sha256.Sum256(content)),
		content:   content,
		zipped: sync.OnceValue(func() []byte {
			var zipped bytes.Buffer
			writer := gzip.NewWriter(&zipped)
			_, _ = writer.Write(content) // a buffer takes all
			_ = writer.Close()
			return zipped.Bytes()
		}),
	}
}

func (a *asset) serve(w http.ResponseWriter, r *http.Request) {
	header, content, tag := w.Header(), a.content, a.hash
	if acceptsGzip(r) {
		header.Set("Content-Encoding", "gzip")
		content, tag = a.zipped(), tag+"-gzip"
	}
	header.Add("Vary", "Accept-Encoding")
	header.Set("Content-Type", a.mediaType)
	header.Set("ETag", `"`+tag+`"`)
	header.Set("Cache-Control", "no-cache") // so that an upgrade shows at the next load
	http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(content))
}

func acceptsGzip(r *http.Request) bool {
	for coding := range strings.SplitSeq(strings.ReplaceAll(r.Header.Get("Accept-Encoding"), " ", ""), ",") {
		if name, weight, weighted := strings.Cut(coding, ";q="); name == "gzip" {
			return !weighted || strings.Trim(weight, "0.") != ""
		}
	}
	return false
}
