package dispatch

import (
	"cmp"
	"maps"
	"slices"
)

// A Stamp says when a route or status was written.
type Stamp struct {
	Epoch, Version int64
	Offset         int64 // of the log, since a status can change without a new version
}

// Stamp returns that of the messages which the region hands out now.
func (r *Region) Stamp() Stamp { return Stamp{r.epoch, r.current.plan.Version, r.Offset()} }

func (s Stamp) before(other Stamp) bool {
	return cmp.Or(cmp.Compare(s.Epoch, other.Epoch), cmp.Compare(s.Version, other.Version), cmp.Compare(s.Offset, other.Offset)) < 0
}

// A Sweep finds, in one partition of Routes or Orders, the keys whose last record may be wrong.
//
// It doubts each record until its owner has shown that version, since the update may never have
// reached Kafka. It doubts one that is late until another follows, since notes about it can be
// lost with Redis. It is not safe for concurrent use.
type Sweep struct {
	newest map[string]Stamp  // by region
	doubts map[string]*doubt // by key
}

type doubt struct {
	region       string
	stamp        Stamp
	offset       int64
	late         bool
	looks, noted int
}

// Late is a record that its region's owner must write over.
type Late struct {
	Key    string
	Offset int64
}

const (
	// looksBetweenNotes leaves an owner the time to act on a note.
	looksBetweenNotes = 5
	// mostLooks ends a doubt that nobody will settle, as about an order that is forgotten.
	mostLooks = 600
)

// NewSweep takes what the regions show as it starts, in place of the records that it will not read.
func NewSweep(shown map[string]Stamp) *Sweep {
	s := &Sweep{newest: map[string]Stamp{}, doubts: map[string]*doubt{}}
	maps.Copy(s.newest, shown)
	return s
}

// Read takes the partition's next record.
func (s *Sweep) Read(key string, offset int64, stamp Stamp) {
	region, _, named := SplitKey(key)
	if !named {
		return
	}
	late := stamp.before(s.newest[region])
	if s.doubts[key] = (&doubt{region: region, stamp: stamp, offset: offset, late: late}); !late {
		s.newest[region] = stamp
	}
}

// Regions returns those that there are doubts about.
func (s *Sweep) Regions() []string {
	regions := map[string]bool{}
	for _, d := range s.doubts {
		regions[d.region] = true
	}
	return slices.Sorted(maps.Keys(regions))
}

// Look holds the doubts against each region's newest epoch and the version that it shows. It
// returns the late records to leave notes about, and is meant to be called about once a second.
func (s *Sweep) Look(shown map[string]Stamp) (notes []Late) {
	for key, d := range s.doubts {
		now, known := shown[d.region]
		if !known {
			continue
		}
		d.late = d.late || d.stamp.Epoch < now.Epoch
		switch d.looks++; {
		case d.looks > mostLooks:
			delete(s.doubts, key)
			delete(s.newest, d.region) // it may be of no owner, and make all that follows look late
		case d.late:
			if d.noted++; d.noted%looksBetweenNotes == 1 {
				notes = append(notes, Late{key, d.offset})
			}
		case d.stamp.Epoch == now.Epoch && d.stamp.Version <= now.Version:
			delete(s.doubts, key)
		}
	}
	slices.SortFunc(notes, func(a, b Late) int { return cmp.Compare(a.Offset, b.Offset) })
	return notes
}

// Settled returns the offset before which no record is in doubt, if that is before next.
func (s *Sweep) Settled(next int64) int64 {
	for _, d := range s.doubts {
		next = min(next, d.offset)
	}
	return next
}
