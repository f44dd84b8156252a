package audit

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Expectation is what an auditor has kept of a version. Whoever can rewrite both topics can make
// the chains agree again, but not with a hash and a digest that are kept elsewhere.
type Expectation struct {
	Version      int64
	Hash, Digest string // or their beginnings; the digest may be empty
}

var expectationForm = regexp.MustCompile(`^([1-9][0-9]{0,17}):([0-9a-f]{12,64})(?::([0-9a-f]{12,64}))?$`)

// ParseExpectation reads VERSION:HASH or VERSION:HASH:DIGEST.
func ParseExpectation(text string) (Expectation, error) {
	fields := expectationForm.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if fields == nil {
		return Expectation{}, fmt.Errorf("must be VERSION:HASH or VERSION:HASH:DIGEST, with 12 to 64 hex digits in each, not %.160q", text)
	}
	version, err := strconv.ParseInt(fields[1], 10, 64)
	return Expectation{version, fields[2], fields[3]}, err
}

// meetExpectations checks those about a version, and leaves the others in Expect.
func (r *replay) meetExpectations(v version) {
	r.Expect = slices.DeleteFunc(slices.Clone(r.Expect), func(e Expectation) bool {
		switch {
		case e.Version != v.Version:
			return false
		case !strings.HasPrefix(v.Hash, e.Hash):
			r.fault(Unexpected, v, "its hash is %.64s, but %s was expected: this is another history", v.Hash, e.Hash)
		case !strings.HasPrefix(v.Log.Digest, e.Digest):
			r.fault(Unexpected, v, "its digest is %.64s, but %s was expected: the log up to it is another", v.Log.Digest, e.Digest)
		}
		return true
	})
}
