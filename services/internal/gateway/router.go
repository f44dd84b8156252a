package gateway

import (
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

type route struct {
	method, path string
	serve        handler
}

// router serves the routes and, at the root, a list of them. Unlike those of a plain ServeMux, its
// own refusals are JSON too.
func router(routes []route) http.Handler {
	index := struct {
		Service string   `json:"service"`
		Routes  []string `json:"routes"`
	}{Service: "waybill"}

	mux := http.NewServeMux()
	for _, r := range routes {
		mux.Handle(r.path, only(r.method, r.serve))
		index.Routes = append(index.Routes, r.method+" "+r.path)
	}
	mux.Handle("/{$}", only(http.MethodGet, func(w http.ResponseWriter, _ *http.Request) error {
		return reply(w, http.StatusOK, index)
	}))
	mux.Handle("/", handler(func(_ http.ResponseWriter, r *http.Request) error {
		return refuse(http.StatusNotFound, "there is no route %.200s; GET / lists the routes, and a slash within a name is written %%2F", r.URL.Path)
	}))

	// ServeMux takes a name that is just an escaped slash for a trailing slash. So it gets to see
	// the path still escaped, and pathName unescapes.
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		escaped := *r
		escaped.URL = &url.URL{Path: r.URL.EscapedPath(), RawQuery: r.URL.RawQuery}
		mux.ServeHTTP(w, &escaped)
	})
}

// pathName returns the region or id that stands for a wildcard of the route.
func pathName(r *http.Request, wildcard string) (string, error) {
	name, err := url.PathUnescape(r.PathValue(wildcard))
	if err == nil {
		err = model.ID(name).Validate()
	}
	if err != nil {
		return "", refuse(http.StatusBadRequest, "the %s %v", wildcard, err)
	}
	return name, nil
}

func only(method string, serve handler) handler {
	return func(w http.ResponseWriter, r *http.Request) error {
		if r.Method == method || r.Method == http.MethodHead && method == http.MethodGet {
			return serve(w, r)
		}
		w.Header().Set("Allow", strings.Replace(method, "GET", "GET, HEAD", 1))
		return refuse(http.StatusMethodNotAllowed, "this route takes %s, not %.20s", method, r.Method)
	}
}

// handler answers a request, or returns an error without having written anything. An error other
// than a refusal means that Kafka or Redis is out of reach, so that the client should try again.
type handler func(http.ResponseWriter, *http.Request) error

func (serve handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	err := serve(w, r)
	if err == nil {
		return
	}
	status := http.StatusServiceUnavailable
	if refused, ok := errors.AsType[refusal](err); ok {
		status = refused.status
	} else {
		w.Header().Set("Retry-After", "1")
	}
	_ = reply(w, status, map[string]string{"error": err.Error()}) // text always marshals
}

// refusal is an error that is the client's to mend.
type refusal struct {
	error
	status int
}

func refuse(status int, format string, args ...any) error {
	return refusal{fmt.Errorf(format, args...), status}
}

func reply(w http.ResponseWriter, status int, value any) error {
	// Reasons quote input, which need not be UTF-8.
	text, err := json.Marshal(value, json.Deterministic(true), jsontext.AllowInvalidUTF8(true))
	if err != nil {
		return refusal{err, http.StatusInternalServerError}
	}
	replyJSON(w, status, text)
	return nil
}

func replyJSON(w http.ResponseWriter, status int, text []byte) {
	header := w.Header()
	header.Set("Content-Type", "application/json")
	header.Set("Content-Length", strconv.Itoa(len(text)+1))
	header.Set("Cache-Control", "no-store")
	header.Set("X-Content-Type-Options", "nosniff")
	w.WriteHeader(status)
	// A failed write means that the client has gone, and there is nobody else to tell.
	_, _ = w.Write(text)
	_, _ = w.Write([]byte{'\n'})
}
