package client

import (
	"errors"
	"fmt"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/model"
)

var (
	// ErrGap reports an update that does not follow the version that a Replica holds.
	ErrGap = errors.New("updates are missing")
	// ErrHashMismatch reports a plan that differs from the one that the planner published.
	ErrHashMismatch = errors.New("the plan does not match its hash")
)

// Version is one version of a plan. It stays valid while later ones arrive, and shares routes with
// them, so it must not be modified.
type Version struct {
	Plan model.Plan
	// Update led to Plan from the version before. It is nil if the plan arrived whole.
	Update *model.Update

	received *document
}

// JSON returns the plan on one line, with any fields that this release does not know.
func (v *Version) JSON() ([]byte, error) {
	if v.received == nil {
		return json.Marshal(v.Plan)
	}
	return v.received.text(), nil
}

// Replica rebuilds one region's plan from its updates. It does no I/O, and is not safe for
// concurrent use.
//
// It hashes the JSON as received, so fields that later releases add to routes, stops or costs do no
// harm. After an error it still holds the last good version, and [Replica.Reset] lets it go on.
type Replica struct {
	region string
	epoch  int64
	plan   *document
	parts  map[int]*delta // of the next version, by number
}

// NewReplica returns a replica without a plan. It can start from the region's first update, or
// from a whole plan.
func NewReplica(region string) *Replica {
	return &Replica{region: region, plan: &document{}, parts: map[int]*delta{}}
}

// Reset replaces the replica's plan by a whole one, as the server sends it.
func (r *Replica) Reset(plan []byte) (*Version, error) {
	whole, err := readDocument(plan)
	if err != nil {
		return nil, fmt.Errorf("cannot read the plan: %w", err)
	}
	return r.adopt(whole, nil)
}

// Apply takes the next record of the plans topic, or the next update of a plan stream, and returns
// the version that it completes. That is nil for a record of another region or kind, a repeat, a
// record of an owner that has been replaced, and a part that leaves its update incomplete.
func (r *Replica) Apply(record []byte) (*Version, error) {
	var head struct {
		Kind   model.Kind `json:"kind"`
		Region string     `json:"region"`
		Epoch  int64      `json:"epoch"`
	}
	if err := json.Unmarshal(record, &head); err != nil {
		return nil, fmt.Errorf("cannot read the update: %w", err)
	}
	if head.Region != r.region || head.Epoch < r.epoch {
		return nil, nil
	}
	if head.Epoch > r.epoch {
		// The parts of an owner that died will never be complete. Its successor starts that version anew.
		r.epoch = head.Epoch
		clear(r.parts)
	}
	if head.Kind != model.Dispatch {
		return nil, nil
	}

	part, err := readDelta(record)
	switch {
	case err != nil:
		return nil, fmt.Errorf("cannot read the update: %w", err)
	case part.Version <= r.plan.version:
		return nil, nil
	case part.Version > r.plan.version+1:
		return nil, fmt.Errorf("%w: got version %d, but the next is %d", ErrGap, part.Version, r.plan.version+1)
	case part.PreviousHash != r.plan.hash:
		return nil, fmt.Errorf("%w: version %d follows %.12s, but version %d is %.12s",
			ErrHashMismatch, part.Version, part.PreviousHash, r.plan.version, r.plan.hash)
	}
	whole := r.assemble(part)
	if whole == nil {
		return nil, nil
	}
	return r.adopt(r.plan.with(whole), &whole.Update)
}

// assemble returns the whole update once it has all parts.
func (r *Replica) assemble(part *delta) *delta {
	for _, earlier := range r.parts {
		if earlier.Hash != part.Hash || earlier.Parts != part.Parts {
			clear(r.parts)
		}
	}
	r.parts[part.Part] = part
	if len(r.parts) < part.Parts {
		return nil
	}
	whole := r.parts[1]
	for number := 2; number <= part.Parts; number++ {
		whole.join(r.parts[number])
	}
	clear(r.parts)
	return whole
}

func (r *Replica) adopt(next *document, update *model.Update) (*Version, error) {
	if computed := next.computeHash(); computed != next.hash {
		return nil, fmt.Errorf("%w: version %d should be %.12s, but is %.12s", ErrHashMismatch, next.version, next.hash, computed)
	}
	plan, err := next.decode()
	if err != nil {
		return nil, fmt.Errorf("cannot read version %d: %w", next.version, err)
	}
	if plan.Region != r.region {
		return nil, fmt.Errorf("the plan is of region %q, not of %q", plan.Region, r.region)
	}
	r.plan = next
	clear(r.parts)
	return &Version{Plan: plan, Update: update, received: next}, nil
}
