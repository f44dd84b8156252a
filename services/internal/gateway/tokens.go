package gateway

import (
	"bytes"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"slices"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/secure"
)

// Tokens are the bearer tokens of a file, as it is now.
type Tokens struct{ file *secure.Watched[tokenSet] }

// LoadTokens reads a file with one token a line, and follows its changes. The log may be nil.
func LoadTokens(path string, log *slog.Logger) (*Tokens, error) {
	file, err := secure.Watch(log, func(contents [][]byte) (tokenSet, error) {
		set, err := parseTokens(contents[0])
		if err != nil {
			return nil, fmt.Errorf("%s, %w", path, err)
		}
		return set, nil
	}, path)
	if err != nil {
		return nil, err
	}
	// Later it may be emptied, since the last token must be as easy to revoke as any other.
	if len(file.Get()) == 0 {
		return nil, fmt.Errorf("%s holds no token", path)
	}
	return &Tokens{file}, nil
}

// A right is one thing that a token may do.
type right string

const (
	toRead    right = "read"
	toWrite   right = "write"
	toMonitor right = "metrics"
)

const everyRegion = "*"

type digest = [sha256.Size]byte

type token struct {
	name    string
	digest  digest
	rights  []right
	regions map[string]bool
}

// anyone stands for the callers of a gateway without tokens.
var anyone = &token{rights: []right{toRead, toWrite}, regions: map[string]bool{everyRegion: true}}

func (t *token) has(r right) bool { return slices.Contains(t.rights, r) }

func (t *token) may(r right, region string) bool {
	return t.has(r) && (t.regions[everyRegion] || t.regions[region])
}

type tokenSet []*token

// find takes the same time whichever token matches, and however nearly.
func (set tokenSet) find(presented digest) (found *token) {
	for _, t := range set {
		if subtle.ConstantTimeCompare(t.digest[:], presented[:]) == 1 {
			found = t
		}
	}
	return found
}

// parseTokens reads lines of JSON and comments. Its errors quote nothing, since a slip can put a
// secret anywhere in a line.
func parseTokens(content []byte) (set tokenSet, err error) {
	number, lineOf := 0, map[digest]int{}
	for line := range bytes.Lines(bytes.TrimPrefix(content, []byte("\ufeff"))) {
		number++
		if line = bytes.TrimSpace(line); len(line) == 0 || line[0] == '#' {
			continue
		}
		t, err := parseToken(line)
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		if first := lineOf[t.digest]; first > 0 {
			return nil, fmt.Errorf("line %d: the secret is the same as in line %d", number, first)
		}
		set, lineOf[t.digest] = append(set, t), number
	}
	return set, nil
}

type tokenEntry struct {
	Name    string   `json:"name"`
	Secret  string   `json:"secret"`
	SHA256  string   `json:"sha256"`
	Access  []right  `json:"access"`
	Regions []string `json:"regions"`
}

func parseToken(line []byte) (*token, error) {
	var e tokenEntry
	switch err := json.Unmarshal(line, &e, json.RejectUnknownMembers(true)); {
	case errors.Is(err, json.ErrUnknownName):
		return nil, errors.New("a field is not one of name, secret, sha256, access and regions")
	case err != nil:
		return nil, errors.New(`a token is JSON on one line, such as {"name": "erp", "sha256": "...", "access": ["read", "write"], "regions": ["lyon"]}`)
	case model.ID(e.Name).Validate() != nil:
		return nil, errors.New("name is required, and must be short text without control characters")
	case len(e.Access) == 0 || slices.ContainsFunc(e.Access, func(r right) bool { return r != toRead && r != toWrite && r != toMonitor }):
		return nil, errors.New(`access must list one or more of "read", "write" and "metrics"`)
	}
	t := &token{name: e.Name, rights: e.Access, regions: map[string]bool{}}
	for i, region := range e.Regions {
		if model.ID(region).Validate() != nil {
			return nil, fmt.Errorf("regions[%d] is not a name that a region can have", i)
		}
		t.regions[region] = true
	}
	switch {
	case len(t.regions) == 0 && (t.has(toRead) || t.has(toWrite)):
		return nil, errors.New(`regions must list the token's regions, or be ["*"] for all`)
	case len(t.regions) > 0 && t.has(toMonitor) && !t.regions[everyRegion]:
		return nil, errors.New(`metrics tell of all regions, so that access cannot go with a list of some`)
	}
	var err error
	t.digest, err = e.digest()
	return t, err
}

var soundSecret = regexp.MustCompile(`^[!-~]{16,1000}$`)

func (e tokenEntry) digest() (digest, error) {
	if (e.Secret == "") == (e.SHA256 == "") {
		return digest{}, errors.New("a token needs either secret or sha256")
	}
	sum, err := hex.DecodeString(e.SHA256)
	switch {
	case e.Secret != "" && !soundSecret.MatchString(e.Secret):
		return digest{}, errors.New("secret must be 16 to 1000 ASCII characters without spaces")
	case e.Secret != "":
		sum = new(sha256.Sum256([]byte(e.Secret)))[:]
	case err != nil || len(sum) != sha256.Size:
		return digest{}, errors.New("sha256 must be 64 hexadecimal digits")
	}
	switch digest(sum) {
	case sha256.Sum256(nil):
		return digest{}, errors.New("sha256 is that of an empty secret; was a shell variable unset?")
	case sha256.Sum256([]byte(e.Name)):
		return digest{}, errors.New("name must not be the secret, since names are logged")
	}
	return digest(sum), nil
}
