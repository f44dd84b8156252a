package board

import (
	"compress/gzip"
	"io"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
)

func get(config Config, path string, headers ...string) *httptest.ResponseRecorder {
	request, answer := httptest.NewRequest(http.MethodGet, path, nil), httptest.NewRecorder()
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	New(config).ServeHTTP(answer, request)
	return answer
}

func TestAllThatThePageNamesAndAllThatIsEmbeddedIsServedWithItsType(t *testing.T) {
	var paths []string
	for _, match := range regexp.MustCompile(`(?:href|src)="([^"]+)"`).FindAllStringSubmatch(get(Config{}, "/").Body.String(), -1) {
		paths = append(paths, "/"+match[1])
	}
	if len(paths) != 3 {
		t.Fatalf("the page names %q, want an icon, a style sheet and a script", paths)
	}
	files, _ := static.ReadDir("static")
	for _, file := range files {
		paths = append(paths, "/board/"+file.Name())
	}
	for _, path := range paths {
		if answer := get(Config{}, path); answer.Code != http.StatusOK || answer.Header().Get("Content-Type") == "" {
			t.Errorf("%s: status %d, type %q", path, answer.Code, answer.Header().Get("Content-Type"))
		}
	}
	for _, path := range []string{"/board/", "/board/../board.go", "/board/static/board.js"} {
		if answer := get(Config{}, path); answer.Code != http.StatusNotFound {
			t.Errorf("%s: status %d, want 404", path, answer.Code)
		}
	}
}

func TestTheLicencesShipWithTheBundle(t *testing.T) {
	licences := get(Config{}, "/board/licenses.txt").Body.String()
	for _, name := range []string{"leaflet", "preact", "@preact/signals-core", "eventsource-parser", "SIL OPEN FONT LICENSE"} {
		if !strings.Contains(licences, "\n"+name+" ") {
			t.Errorf("there is nothing of %s", name)
		}
	}
}

func TestAnAssetIsCompressedOnRequestAndNotSentTwice(t *testing.T) {
	plain, zipped := get(Config{}, "/board/board.js", "Accept-Encoding", "br, gzip;q=0"), get(Config{}, "/board/board.js", "Accept-Encoding", "br, gzip")
	reader, err := gzip.NewReader(zipped.Body)
	if err != nil {
		t.Fatal(err)
	}
	if unzipped, _ := io.ReadAll(reader); string(unzipped) != plain.Body.String() {
		t.Error("the compressed script differs from the plain one")
	}
	if again := get(Config{}, "/board/board.js", "If-None-Match", plain.Header().Get("ETag")); again.Code != http.StatusNotModified {
		t.Errorf("status %d for a script that the browser has", again.Code)
	}
	tiled := Config{Tiles: "https://tiles.example.com/{z}/{x}/{y}.png"}
	if changed := get(tiled, "/", "If-None-Match", get(Config{}, "/").Header().Get("ETag")); changed.Code != http.StatusOK {
		t.Errorf("status %d for a page whose settings have changed", changed.Code)
	}
}

func TestThePolicyAdmitsOnlyTheHostOfTheTiles(t *testing.T) {
	for tiles, pictures := range map[string]string{
		"": "img-src 'self';",
		"https://tiles.example.com/{z}/{x}/{y}{r}.png?key=k": "img-src 'self' data: https://tiles.example.com;",
		"http://127.0.0.1:8081/{z}/{x}/{-y}":                 "img-src 'self' data: http://127.0.0.1:8081;",
		"https://{s}.example.com/{z}/{x}/{y}":                "img-src 'self' data: https://a.example.com https://b.example.com https://c.example.com;",
	} {
		policy := get(Config{Tiles: tiles}, "/").Header().Get("Content-Security-Policy")
		rest := strings.Replace(policy, pictures, "", 1)
		if rest == policy || strings.ContainsAny(rest, ":*") || strings.Contains(rest, "unsafe") ||
			!strings.Contains(rest, "default-src 'none'") || !strings.Contains(rest, "frame-ancestors 'none'") {
			t.Errorf("the policy for %q is %s", tiles, policy)
		}
	}
}

func TestFaultySettingsAreRefusedByTheirFlag(t *testing.T) {
	for config, want := range map[Config]string{
		{Credit: "Maps"}: "--tiles-credit needs --tiles",
		{Tiles: "https://example.com/{z}/{x}.png"}:              "lacks {y}",
		{Tiles: "https://example.com/{z}/{x}/{y}?key={key}"}:    "has {key}",
		{Tiles: "example.com/{z}/{x}/{y}"}:                      "must begin with",
		{Tiles: "ftp://example.com/{z}/{x}/{y}"}:                "must begin with",
		{Tiles: "https://example.com;sandbox/{z}/{x}/{y}"}:      "must begin with",
		{Tiles: "https://*.example.com/{z}/{x}/{y}"}:            "must begin with",
		{Tiles: "https://user:hunter2@example.com/{z}/{x}/{y}"}: "user or password",
	} {
		if err := config.Validate(); err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("%+v: got %v, want %q", config, err, want)
		}
	}
}
