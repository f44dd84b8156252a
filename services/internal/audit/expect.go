package audit

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/levels"
)

// Expectation is what an auditor has kept of a version. Whoever can rewrite both topics can make
// the chains agree again, but not with a hash and a digest that are kept elsewhere.
type Expectation struct {
	Level        model.Kind // empty for dispatch
	Version      int64
	Hash, Digest string // or their beginnings; the digest may be empty
}

var expectationForm = regexp.MustCompile(`^(?:([a-z]+):)?([1-9][0-9]{0,17}):([0-9a-f]{12,64})(?::([0-9a-f]{12,64}))?$`)

// ParseExpectation reads VERSION:HASH or VERSION:HASH:DIGEST, after "LEVEL:" for one above dispatch.
func ParseExpectation(text string) (Expectation, error) {
	fields := expectationForm.FindStringSubmatch(strings.ToLower(strings.TrimSpace(text)))
	if fields == nil {
		return Expectation{}, fmt.Errorf("must be VERSION:HASH or VERSION:HASH:DIGEST, with 12 to 64 hex digits in each, not %.160q", text)
	}
	level := model.Kind(fields[1])
	if level != "" && !isLevel(level) {
		return Expectation{}, fmt.Errorf("names the level %.40q, but the levels are %v", level, levels.Kinds())
	}
	version, err := strconv.ParseInt(fields[2], 10, 64)
	return Expectation{level, version, fields[3], fields[4]}, err
}

// meetExpectations checks those about a version at some offsets, and leaves the others in Expect.
func (r *replay) meetExpectations(v Expectation, from, to int64) {
	fault := func(layout string, args ...any) {
		r.find(r.Plans.finding(Unexpected, from, to, v.Version, layout, args...).of(v.Level))
	}
	r.Expect = slices.DeleteFunc(slices.Clone(r.Expect), func(e Expectation) bool {
		switch {
		case e.Level != v.Level || e.Version != v.Version:
			return false
		case !strings.HasPrefix(v.Hash, e.Hash):
			fault("its hash is %.64s, but %s was expected: this is another history", v.Hash, e.Hash)
		case !strings.HasPrefix(v.Digest, e.Digest):
			fault("its digest is %.64s, but %s was expected: the log up to it is another", v.Digest, e.Digest)
		}
		return true
	})
}
