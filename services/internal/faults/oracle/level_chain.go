package oracle

import (
	"cmp"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"maps"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
)

// A LevelVersion is what the oracle reads of one, by the documented format alone.
type LevelVersion struct {
	Version      int64             `json:"version"`
	Parts        int               `json:"parts"`
	Hash         string            `json:"hash"`
	PreviousHash string            `json:"previous_hash"`
	Log          model.LogPosition `json:"log"`
	Causes       []model.Cause     `json:"causes"`
	Plan         LevelPlan         `json:"plan"`
}

// A LevelPlan has the fields of all levels.
type LevelPlan struct {
	Today          model.Date `json:"today"`
	Vehicles       []Owned    `json:"vehicles"`
	Recommendation *struct{}  `json:"recommendation"`
	Assignments    []struct {
		Customer   model.ID     `json:"customer"`
		EveryWeeks int          `json:"every_weeks"`
		Weekdays   []string     `json:"weekdays"`
		Lot        model.Amount `json:"lot"`
	} `json:"assignments"`
	Visits  []Delivery `json:"visits"`
	Periods []struct {
		Start      model.Date `json:"start"`
		Deliveries []Delivery `json:"deliveries"`
	} `json:"periods"`
	Days []struct {
		Date       model.Date `json:"date"`
		Deliveries []struct {
			Delivery
			Place model.ID `json:"place"`
		} `json:"deliveries"`
	} `json:"days"`
}

// Owned is some vehicles of a fleet.
type Owned struct {
	Type  model.ID `json:"type"`
	Count int      `json:"count"`
}

// A Delivery is one that a level plans.
type Delivery struct {
	Order    model.ID     `json:"order"`
	Date     model.Date   `json:"date"`
	Customer model.ID     `json:"customer"`
	Product  model.ID     `json:"product"` // of production only
	Quantity model.Amount `json:"quantity"`
}

// Deliveries returns those from one day to another, both included.
func (p *LevelPlan) Deliveries(from, to model.Date) []Delivery {
	all := slices.Clone(p.Visits)
	for _, period := range p.Periods {
		for _, d := range period.Deliveries {
			d.Date = period.Start
			all = append(all, d)
		}
	}
	for _, day := range p.Days {
		for _, d := range day.Deliveries {
			d.Date, d.Customer = day.Date, d.Place
			all = append(all, d.Delivery)
		}
	}
	return slices.DeleteFunc(all, func(d Delivery) bool { return d.Date < from || d.Date > to })
}

// levelChain is one level's versions. Scripts freeze one day, which is also production's period.
type levelChain struct {
	versions []LevelVersion
	hashes   map[int64]string // of all that were published or shown
	causes   map[model.Cause]int64
}

func newLevelChains() map[model.Kind]*levelChain {
	chains := map[model.Kind]*levelChain{}
	for _, kind := range []model.Kind{model.Fleet, model.Production, model.Inventory} {
		chains[kind] = &levelChain{hashes: map[int64]string{}, causes: map[model.Cause]int64{}}
	}
	return chains
}

// Level returns a level's versions on the plans topic, from the first.
func (j *Judge) Level(kind model.Kind) []LevelVersion { return j.levels[kind].versions }

// LevelShown takes a level's version as a gateway gave it.
func (j *Judge) LevelShown(kind model.Kind, text []byte) error {
	_, err := j.levels[kind].see(text)
	return about(kind, err)
}

func about(kind model.Kind, err error) error {
	if err != nil {
		return fmt.Errorf("the %s level: %w", kind, err)
	}
	return nil
}

func (c *levelChain) see(text []byte) (v LevelVersion, err error) {
	var whole struct {
		Plan jsontext.Value `json:"plan"`
	}
	if err := cmp.Or(json.Unmarshal(text, &v), json.Unmarshal(text, &whole), whole.Plan.Canonicalize()); err != nil {
		return v, err
	}
	sum, known := sha256.Sum256(whole.Plan), cmp.Or(c.hashes[v.Version], v.Hash)
	switch c.hashes[v.Version] = known; {
	case v.Parts != 1 || hex.EncodeToString(sum[:]) != v.Hash:
		return v, fmt.Errorf("version %d does not match its hash", v.Version)
	case v.Hash != known:
		return v, fmt.Errorf("two contents: version %d is both %.12s and %.12s", v.Version, known, v.Hash)
	default:
		return v, nil
	}
}

func (c *levelChain) follow(record []byte) error {
	v, err := c.see(record)
	last := int64(len(c.versions))
	switch {
	case err != nil || v.Version <= last:
		return err
	case v.Version > last+1:
		return fmt.Errorf("a gap: version %d follows version %d", v.Version, last)
	case v.PreviousHash != c.hashes[last]:
		return fmt.Errorf("two contents: version %d follows another version %d than was published", v.Version, last)
	}
	for _, cause := range v.Causes {
		if first, repeated := c.causes[cause]; repeated {
			return fmt.Errorf("applied twice: event %s is a cause of versions %d and %d", cause.ID, first, v.Version)
		}
		c.causes[cause] = v.Version
	}
	if c.versions = append(c.versions, v); last == 0 {
		return nil
	}
	const keptDays = 7
	from, today := v.Plan.Today-keptDays, v.Plan.Today
	if was, is := c.versions[last-1].Plan.Deliveries(from, today), v.Plan.Deliveries(from, today); !slices.Equal(was, is) {
		return fmt.Errorf("version %d changes what is frozen, from\n%v\nto\n%v", v.Version, was, is)
	}
	return nil
}

// last returns the version that a gateway must show, once it names that number as the latest.
func (c *levelChain) last(shown int64) (*LevelVersion, error) {
	if count := len(c.versions); count == 0 || shown != int64(count) || len(c.hashes) > count {
		return nil, fmt.Errorf("the view has version %d and has had %d, and the plans topic has %d", shown, slices.Max(append(slices.Collect(maps.Keys(c.hashes)), 0)), count)
	}
	return &c.versions[shown-1], nil
}
