package gateway

import (
	"bytes"
	"regexp"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

// FuzzTokenFile requires that an error names its line and repeats no secret, wherever that stands,
// and that each token that is read can be found and has a name that the log can hold.
func FuzzTokenFile(f *testing.F) {
	f.Add([]byte("\ufeff# a comment\r\n" + `{"name":"erp","secret":"@","access":["read","write"],"regions":["*"]}` + "\n\n"))
	f.Add([]byte(`{"name":"a","sha256":"` + strings.Repeat("0f", 32) + `","access":["metrics"]}` + "\n" + `{"@":1}`))
	f.Add([]byte(`{"name":"a","secret":"@","access":["@"],"regions":["@\n"]}` + "\n@"))
	const secret = "Zq7Zq7Zq7Zq7Zq7Zq7Zq7Zq7Zq7Zq7Zq7Zq7"
	placed := regexp.MustCompile(`^line \d+: `)
	f.Fuzz(func(t *testing.T, pattern []byte) {
		set, err := parseTokens(bytes.ReplaceAll(pattern, []byte("@"), []byte(secret)))
		if err != nil && (!placed.MatchString(err.Error()) || strings.Contains(err.Error(), secret[:3])) {
			t.Fatalf("the error is %q", err)
		}
		for _, token := range set {
			if set.find(token.digest) != token || model.ID(token.name).Validate() != nil || len(token.rights) == 0 {
				t.Fatalf("the token is %+v", token)
			}
		}
	})
}
