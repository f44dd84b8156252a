package audit

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/format"
)

// Report is the outcome of a replay.
type Report struct {
	Region string `json:"region"`
	// Findings are the earliest ones. FindingCount counts all, and is 0 if the replay agrees.
	Findings     []Finding `json:"findings"`
	FindingCount int       `json:"finding_count"`

	Versions Span `json:"versions"` // that were read
	Hashed   Span `json:"hashed"`   // whose plan matches its hash
	Chained  Span `json:"chained"`  // whose log records match their digest
	Verified Span `json:"verified"` // whose plan is valid for the world at its offset
	// Recomputed are those whose recipe gave the same hash again. It is nil unless that was asked for.
	Recomputed *Span `json:"recomputed,omitzero"`
	// OtherEngines counts, by engine, the versions whose recipes this build cannot run.
	OtherEngines map[string]int64 `json:"other_engines"`
	// BySolver counts the versions that a MIP solver had a part in, which no recipe can repeat.
	BySolver int64 `json:"by_solver,omitzero"`

	// Hash and Log are those of the last version. They vouch for all log records before it.
	Hash string            `json:"hash"`
	Log  model.LogPosition `json:"log"`

	// Levels are those above dispatch that the region has. The spans above are about dispatch.
	Levels []*LevelReport `json:"levels,omitempty"`

	LogRecords int64 `json:"log_records"`
	// Uncovered counts the log records after the last version of any kind, which no digest covers. It is nil if
	// the replay stopped early.
	Uncovered *int64  `json:"uncovered,omitzero"`
	Skipped   Skipped `json:"skipped"`

	Scene *dispatch.Scene `json:"until,omitzero"`
}

// LevelReport is for one level what a Report is for dispatch.
type LevelReport struct {
	Kind       model.Kind `json:"kind"`
	Versions   Span       `json:"versions"`
	Hashed     Span       `json:"hashed"`
	Chained    Span       `json:"chained"`
	Verified   Span       `json:"verified"`
	Recomputed *Span      `json:"recomputed,omitzero"`
	// OtherEngines are not even verified, since a level's books are kept by its engine's rules.
	OtherEngines map[string]int64  `json:"other_engines"`
	Releases     Releases          `json:"releases"`
	Hash         string            `json:"hash"`
	Log          model.LogPosition `json:"log"`
}

// Releases counts the events that a level has handed down.
type Releases struct {
	Count  int64 `json:"count"`
	Agreed int64 `json:"agreed"` // with the plan of the version that they name
	Late   int64 `json:"late"`   // from an owner that had been replaced, and not judged
}

// Skipped counts the records of the plans topic that rightly make no version.
type Skipped struct {
	Claims     int64 `json:"claims"`
	Repeats    int64 `json:"repeats"`
	Replaced   int64 `json:"replaced"`   // written by an owner after another's claim
	Unfinished int64 `json:"unfinished"` // parts of a version that its owner did not complete
	OtherKinds int64 `json:"other_kinds"`
}

// Span counts some versions, and names the lowest and the highest.
type Span struct {
	Count int64 `json:"count"`
	First int64 `json:"first"`
	Last  int64 `json:"last"`
}

func (s *Span) add(version int64) {
	if s.Count++; s.Count == 1 {
		s.First = version
	}
	s.First, s.Last = min(s.First, version), max(s.Last, version)
}

// Finding is something wrong with the record, and its place.
type Finding struct {
	Kind      Kind   `json:"kind"`
	Topic     string `json:"topic"`
	Partition int    `json:"partition"`
	// The fault lies from Offset to LastOffset, which are equal if it is known to the record.
	Offset     int64  `json:"offset"`
	LastOffset int64  `json:"last_offset"`
	Version    int64  `json:"version"` // at which it shows
	Detail     string `json:"detail"`
	// Level is the one whose version that is, or empty for dispatch.
	Level model.Kind `json:"level,omitzero"`
}

func (f Finding) of(level model.Kind) Finding {
	f.Level = level
	return f
}

// Kind says which check a finding has failed.
type Kind string

// The kinds of finding.
const (
	Expired    Kind = "expired"    // retention has removed the region's first records
	Digest     Kind = "digest"     // log records do not give a version's digest
	Position   Kind = "position"   // a version's place in the log cannot be true
	Unreadable Kind = "unreadable" // a record of the plans topic is none of the region's
	Sequence   Kind = "sequence"   // a version, a part or a claim is missing or out of place
	Conflict   Kind = "conflict"   // one version has two contents
	Hash       Kind = "hash"       // a plan does not give its hash, or does not follow the one before
	Changes    Kind = "changes"    // an update misstates what it changes
	Causes     Kind = "causes"     // an update misstates which events led to it
	Invalid    Kind = "invalid"    // the verifier refuses a plan
	Recipe     Kind = "recipe"     // a recipe is impossible, or gives another plan
	Released   Kind = "released"   // a level has handed down what its version does not ask for
	Unexpected Kind = "unexpected" // the history lacks a version that the auditor has kept
)

func (f Finding) String() string {
	place := fmt.Sprintf("offset %d", f.Offset)
	if f.LastOffset != f.Offset {
		place = fmt.Sprintf("offsets %d to %d", f.Offset, f.LastOffset)
	}
	return format.Printable(fmt.Sprintf("%s partition %d, %s, %s: %s", f.Topic, f.Partition, place, strings.TrimSpace(fmt.Sprintf("%s version %d", f.Level, f.Version)), f.Detail))
}

func (s Stream) finding(kind Kind, from, to, version int64, layout string, args ...any) Finding {
	return Finding{kind, s.Topic, s.Partition, min(from, to), to, version, fmt.Sprintf(layout, args...), ""}
}

// Err returns nil if the replay agrees, and otherwise an error that lists the findings.
func (r *Report) Err() error {
	if r.FindingCount == 0 {
		return nil
	}
	lines := make([]string, len(r.Findings))
	for i, finding := range r.Findings {
		lines[i] = finding.String()
	}
	return fmt.Errorf("the replay has %s:\n%s", format.Count(r.FindingCount, "finding"), strings.Join(lines, "\n"))
}

const keptFindings = 50

// minutes gathers a report from several goroutines.
type minutes struct {
	mu sync.Mutex
	Report
}

// find keeps the earliest findings, in whichever order they come.
func (m *minutes) find(f Finding) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.FindingCount++
	m.Findings = append(m.Findings, f)
	slices.SortStableFunc(m.Findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Level, b.Level), cmp.Compare(a.Version, b.Version), cmp.Compare(a.Topic, b.Topic), cmp.Compare(a.LastOffset, b.LastOffset), cmp.Compare(a.Kind, b.Kind))
	})
	m.Findings = m.Findings[:min(len(m.Findings), keptFindings)]
}

func (m *minutes) pass(check *Span, version int64) {
	m.mu.Lock()
	defer m.mu.Unlock()
	check.add(version)
}

func (m *minutes) findings() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.FindingCount
}
