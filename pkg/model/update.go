package model

import "time"

// Update turns one version of a region's plan into the next.
//
// A large one travels through Kafka in Parts. Every part repeats the scalar fields and the recipe,
// and the lists of the parts, joined in order, are those of the whole.
type Update struct {
	Kind   Kind   `json:"kind"`
	Region string `json:"region"`
	// Epoch counts the region's owners. Once a reader has seen a record of some epoch, of any
	// kind, it drops the region's later records of a lower one.
	Epoch        int64       `json:"epoch"`
	Version      int64       `json:"version"` // from 1, without gaps; a repeated one is dropped
	Part         int         `json:"part"`    // from 1
	Parts        int         `json:"parts"`
	Hash         string      `json:"hash"`
	PreviousHash string      `json:"previous_hash"` // empty in version 1, which starts from nothing
	Log          LogPosition `json:"log"`

	Now        time.Time   `json:"now"`
	Cost       Cost        `json:"cost"`
	Violations []Violation `json:"violations"` // all of them

	Routes        []Route      `json:"routes"` // new or replaced
	RemovedRoutes []RouteKey   `json:"removed_routes"`
	Unassigned    []Unassigned `json:"unassigned"` // new or replaced
	Resolved      []ID         `json:"resolved"`   // orders that left Unassigned

	Changes []Change `json:"changes"`
	Causes  []Cause  `json:"causes"` // the events that took effect; none for an improvement
	Recipe  Recipe   `json:"recipe"`
}

// Kind tells the records of the plans topic apart. Readers skip a kind that they do not know.
type Kind string

// The kinds of record.
const (
	Dispatch   Kind = "dispatch"   // an Update
	Fleet      Kind = "fleet"      // a version of the fleet level
	Production Kind = "production" // a version of the production level
	Inventory  Kind = "inventory"  // a version of the inventory level
	Claim      Kind = "claim"      // a new owner's mark, with only kind, region and epoch
)

// LogPosition is the last log record that a plan takes account of.
type LogPosition struct {
	Partition int   `json:"partition"`
	Offset    int64 `json:"offset"`
	// Digest chains the region's records up to Offset. Each link is the SHA-256, in hex, of the
	// previous link's text followed by the record's value.
	Digest string `json:"digest"`
}

// Change tells what became of one order.
type Change struct {
	Order  ID         `json:"order"`
	Change ChangeKind `json:"change"`
	From   ID         `json:"from,omitzero"` // a vehicle
	To     ID         `json:"to,omitzero"`
}

// ChangeKind is what can become of an order between two versions.
type ChangeKind string

// The kinds of change.
const (
	Assigned ChangeKind = "assigned"   // it has a vehicle, and had none
	Moved    ChangeKind = "moved"      // it has another vehicle
	Dropped  ChangeKind = "unassigned" // it has no vehicle, and is new or had one
	Removed  ChangeKind = "removed"    // it is no longer in the plan
)

// Cause names an event.
type Cause struct {
	Source string `json:"source"`
	ID     ID     `json:"id"`
}

// Recipe says how to compute a version again from the log and the versions before it.
type Recipe struct {
	Engine string `json:"engine"` // only this version of the engine gives the same result
	// Base is the version that the first step starts from. Each further step starts from the
	// result of the one before.
	Base  int64  `json:"base"`
	Steps []Step `json:"steps"`
}

// Step is one repair, or one round of search, on the world as it was at a log offset.
type Step struct {
	Kind    StepKind `json:"kind"`
	Offset  int64    `json:"offset"`
	Seed    uint64   `json:"seed"`
	Steps   int64    `json:"steps"`
	Threads int      `json:"threads"`
	// Method is that of a round, unless it is the default search. With one that needs a solver, Steps
	// are milliseconds, and the round cannot be made again.
	Method Method `json:"method,omitzero"`
}

// StepKind tells repairs from rounds.
type StepKind string

// The kinds of step.
const (
	Repair StepKind = "repair"
	Round  StepKind = "round"
	Hold   StepKind = "hold" // a round that also decides anew which orders wait
)
