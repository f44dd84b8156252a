package server_test

import (
	"bytes"
	"fmt"
	"io"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/santhosh-tekuri/jsonschema/v6"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/schemas"
	"github.com/waybill-planner/waybill/services/internal/schematest"
	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// apiNode is a parameter, a request body or a response of the OpenAPI document.
type apiNode struct {
	Ref     string `json:"$ref"`
	Name    string `json:"name"`
	In      string `json:"in"`
	Content map[string]struct {
		Schema jsontext.Value `json:"schema"`
	} `json:"content"`
}

type apiDocument struct {
	Paths map[string]map[string]struct {
		Parameters []apiNode          `json:"parameters"`
		Body       apiNode            `json:"requestBody"`
		Responses  map[string]apiNode `json:"responses"`
		Security   []any              `json:"security"`
	} `json:"paths"`
	Components map[string]map[string]apiNode `json:"components"`
}

func (d apiDocument) resolve(node apiNode) apiNode {
	if parts := strings.Split(node.Ref, "/"); node.Ref != "" {
		return d.Components[parts[2]][parts[3]]
	}
	return node
}

// validate holds JSON to a schema that is a file's, or else stands in the document.
func validate(t *testing.T, schema jsontext.Value, text []byte) {
	var named apiNode
	if must(t, json.Unmarshal(schema, &named)); named.Ref != "" {
		schematest.Validate(t, strings.TrimSuffix(named.Ref, ".json"), text)
		return
	}
	read := func(text []byte) any {
		value, err := jsonschema.UnmarshalJSON(bytes.NewReader(text))
		must(t, err)
		return value
	}
	compiler := jsonschema.NewCompiler()
	must(t, compiler.AddResource("inline.json", read(schema)))
	must(t, compiler.MustCompile("inline.json").Validate(read(text)))
}

// Each answer must be as the document says, and each route, parameter and success in it must be tried.
func TestTheOpenAPIDocumentIsTrueOfTheServer(t *testing.T) {
	t.Parallel()
	var document apiDocument
	text, err := schemas.FS.ReadFile("openapi.json")
	must(t, err)
	must(t, json.Unmarshal(text, &document))
	const secret = "a-secret-that-is-long-enough-for-a-token"
	tokens := filepath.Join(t.TempDir(), "tokens")
	must(t, os.WriteFile(tokens, []byte(`{"name": "t", "secret": "`+secret+`", "access": ["read", "write"], "regions": ["north", "nowhere"]}
		{"name": "m", "secret": "`+secret+`-too", "access": ["metrics"]}`), 0o600))
	running, _ := start(t, server.Config{Tokens: tokens})

	untried := map[string]bool{}
	for path, operations := range document.Paths {
		for method, operation := range operations {
			for status := range operation.Responses {
				untried[strings.ToUpper(method)+" "+path+" "+status] = status < "300" || status == "422" || status == "401"
			}
			for _, parameter := range operation.Parameters {
				parameter = document.resolve(parameter)
				untried[strings.ToUpper(method)+" "+path+" "+parameter.Name] = parameter.In == "query"
			}
		}
	}
	try := func(route, region, query, body, token string) (answer []byte) {
		method, path, _ := strings.Cut(route, " ")
		operation, documented := document.Paths[path][strings.ToLower(method)]
		request, err := http.NewRequestWithContext(t.Context(), method, running.URL+strings.NewReplacer("{region}", region, "{id}", "SO-000", "{kind}", "fleet").Replace(path)+"?"+query, strings.NewReader(body))
		must(t, err)
		request.Header.Set("Authorization", "Bearer "+token)
		response, err := http.DefaultClient.Do(request)
		must(t, err)
		defer response.Body.Close()
		media, _, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
		content, described := document.resolve(operation.Responses[fmt.Sprint(response.StatusCode)]).Content[media]
		if !documented || !described {
			t.Fatalf("%s?%s answers %d in %s, which the document does not have", route, query, response.StatusCode, media)
		}
		if open := operation.Security != nil; token == "" && open == (response.StatusCode == http.StatusUnauthorized) {
			t.Errorf("%s answers %d without a token", route, response.StatusCode)
		}
		if media == "application/json" {
			answer, err = io.ReadAll(response.Body)
			must(t, err)
			validate(t, content.Schema, answer)
		}
		if delete(untried, fmt.Sprint(route, " ", response.StatusCode)); response.StatusCode < 300 {
			values, _ := url.ParseQuery(query)
			for name := range values {
				if _, known := untried[route+" "+name]; !known {
					t.Errorf("%s takes %s, which the document does not have", route, name)
				}
				untried[route+" "+name] = false
			}
		}
		return answer
	}

	const of, file, enquiry = " /v1/regions/{region}", "id,x,y,kg,Note\nA,1,1,1,n\n", `{"order": {"location": {"x": 1, "y": 1}}, "windows": [{"start": "2026-03-02T09:00"}, {"end": "2026-03-01T09:00"}]}`
	schematest.Validate(t, "enquiry", []byte(enquiry))
	for _, c := range [][3]string{
		{"POST /v1/events", "wait=true", strings.Join(append(fleet("north"), orders("north", 0, 3)...), "\n")},
		{"POST /v1/events", "", orders("north", 3, 4)[0]}, {"POST /v1/events", "", orders("north", 3, 4)[0] + "\n{}"}, {"POST /v1/events", "", "{}"},
		{"POST" + of + "/imports", "wait=true&source=erp&cancel_missing=true&column=Note=ignore&default=service=5min&dates=dmy&decimal=point&date=2026-03-02", file},
		{"POST" + of + "/imports", "", file}, {"POST" + of + "/imports", "dry_run=true", file + "B,1,x,1,\nTotal\n"}, {"POST" + of + "/imports", "", "id,x,y\nB,1,x"},
		{"POST" + of + "/imports", "", "id,x,y,date\nB,1,1,03/04/2026"}, {"POST" + of + "/quotes", "", enquiry},
		{"GET" + of + "/plan", "version=1"}, {"GET" + of + "/orders", "changed_after=1"}, {"GET" + of + "/orders", "q=so"}, {"GET" + of + "/orders", "id=A"},
		{"GET" + of + "/sheets", "format=csv&list=loading&version=1&vehicle=van-1"},
	} {
		try(c[0], "north", c[1], c[2], secret)
	}
	reader, err := client.New(client.Config{Server: running.URL, Token: secret})
	must(t, err)
	workbook, err := reader.Get(t.Context(), "north", "sheets", nil)
	must(t, err)
	try("POST"+of+"/imports", "north", "dry_run=true&sheet=Loading&column=load=x&column=stop=y&column=depot=meta", string(workbook), secret)

	try("POST /v1/events", "", "", `{"id": "f", "region": "north", "type": "fleet.configured", "data": {"depot": "hub", "max_stops": 5}}`, secret)
	testbed.Eventually(t, func() error {
		_, err := reader.Get(t.Context(), "north", "levels/fleet", nil)
		return err
	})
	try("GET /metrics", "", "", "", secret+"-too")

	var index struct {
		Routes []string `json:"routes"`
	}
	must(t, json.Unmarshal(try("GET /v1", "", "", "", secret), &index))
	for _, route := range append(index.Routes, "GET /v1", "GET /") {
		for _, region := range []string{"north", "nowhere", "forbidden", "%00"} {
			try(route, region, "", "", secret)
		}
		try(route, "north", "", "", "")
	}
	maps.DeleteFunc(untried, func(_ string, left bool) bool { return !left })
	if len(untried) > 0 {
		t.Errorf("in the document, but not seen of the server: %q", slices.Sorted(maps.Keys(untried)))
	}
}
