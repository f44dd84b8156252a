package webhook

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/services/internal/testbed"
)

const someURL = "https://me:" + leak + "@erp.example/hook?key=" + leak

func TestAFileMayBeLinesOrAList(t *testing.T) {
	erp := line("erp", someURL)
	app := line("app", "http://app.example", `"updates": ["order", "plan", "order"]`, `"regions": ["lyon"]`, `"start": "earliest"`, `"timeout_s": 2.5`)
	for _, content := range []string{
		erp + "\n" + app,
		"\ufeff# a comment\r\n\r\n" + erp + "\r\n  // another\r" + app + "\r\n",
		"[\n" + strings.ReplaceAll(erp+",\n"+app, ", ", ",\n  ") + "\n]",
	} {
		var got string
		for _, e := range load(t, content) {
			got += fmt.Sprintln(e.name, e.url, e.subjects, e.wants("lyon"), e.wants("paris"), e.start, e.timeout, e.isExposed())
		}
		if want := "erp [hidden] [plan route order] true true now 15s false\napp [hidden] [plan order] true false earliest 2.5s true\n"; got != want {
			t.Errorf("%q gives:\n%s", content, got)
		}
	}
}

func TestNamedFilesLieBesideTheFile(t *testing.T) {
	path := testbed.File(t, `{"name": "erp", "url": "http://localhost", "secret_file": "erp.secret", "regions": ["*"]}`)
	must(t, os.WriteFile(filepath.Join(filepath.Dir(path), "erp.secret"), []byte(secretOf("a")+"\n"+secretOf("b")), 0o600))
	endpoints, err := Load(path, nil)
	must(t, err)
	if e := endpoints[0]; len(e.signers()) != 2 || !e.wants("lyon") || e.isExposed() {
		t.Errorf("got %+v", e)
	}
}

func TestMistakesAreNamedWithTheirLineAndWithoutSecrets(t *testing.T) {
	with := func(field string) string { return line("app", someURL, field) }
	signed := func(field string) string { return `{"name": "app", "url": "http://app.example", ` + field + `}` }
	for _, c := range [][2]string{
		{line("erp", someURL), "the same as in line 2"},
		{line("my app", someURL), "name is required"},
		{`{"name": "` + secretOf("a")[:40] + `"}`, "name must not be a secret"},
		{line("app", "app.example/"+leak), "url must be whole"},
		{line("app", "ftp://app.example/"+leak), "url must be whole"},
		{line("app", "https://me:"+leak+"/x@app.example"), "url must be whole"},
		{line("app", "https://me:12#"+leak+"@app.example"), "url must be whole"},
		{line("app", "https://app.example:99999/"+leak), "url must be whole"},
		{signed(`"start": "now"`), "exactly one of secret"},
		{with(`"secret_file": "more.txt"`), "exactly one of secret"},
		{signed(`"secret": "` + secretOf("a")[len(secretPrefix):] + `"`), "the secret must be whsec_"},
		{signed(`"secret": "whsec_` + leak + `"`), "24 to 64 bytes"},
		{signed(`"secrets": ["` + secretOf("a") + `", "whsec_!` + leak + `"]`), "secret 2 of 2"},
		{signed(`"secret": ["` + secretOf("a") + `"]`), "secret must be text"},
		{signed(`"secrets": "` + secretOf("a") + `"`), "secrets must be a list"},
		{signed(`"secret_file": "` + secretOf("a") + `"`), "the name of a file"},
		{signed(`"secret_file": "missing.txt"`), "missing.txt: no such file"},
		{signed(`"secret_file": "` + testbed.File(t, "\n") + `"`), "secret_file: it holds no secret"},
		{with(`"ca_file": "` + testbed.File(t, leak) + `"`), "ca_file: "},
		{line("app", "http://app.example", `"ca_file": "ca.pem"`), "needs an https://"},
		{with(`"updates": ["plans"]`), "updates must list"},
		{with(`"updates": []`), "updates must list"},
		{with(`"regions": []`), "regions is empty"},
		{with(`"regions": ["lyon", ""]`), "regions[1]"},
		{with(`"regions": [7]`), "regions must be a list of texts"},
		{with(`"region": "lyon"`), `the field "region" is not one of`},
		{with(`"` + secretOf("a") + `": true`), "a field is not one of"},
		{with(`"url": "http://app.example"`), "given twice"},
		{with(`"start": "later"`), "start must be"},
		{with(`"timeout_s": 0`), "timeout_s must be between"},
		{with(`"timeout_s": "5s"`), "timeout_s must be a number"},
		{with(``), "not JSON"},
		{with("\"regions\": [\"m\xfcnchen\"]"), "not UTF-8"},
		{strings.TrimSuffix(with(`"start": "now"`), "}"), "ends before"},
		{secretOf("a"), "not JSON"},
		{`"` + someURL + `"`, "is a JSON object"},
	} {
		_, err := Load(testbed.File(t, "# endpoints\n"+line("erp", someURL)+"\n"+c[0]), nil)
		if said := fmt.Sprint(err); !strings.Contains(said, ", line 3: ") || !strings.Contains(said, c[1]) || strings.Contains(said, leak) {
			t.Errorf("%s\ngot %s\nwant %s", c[0], said, c[1])
		}
	}
	if _, err := Load(testbed.File(t, "# none yet\n[]"), nil); !strings.Contains(fmt.Sprint(err), "holds no endpoint") {
		t.Errorf("an empty file: %v", err)
	}
}
