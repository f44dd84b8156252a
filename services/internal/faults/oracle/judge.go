package oracle

import (
	"errors"
	"fmt"
	"strings"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/client"
	"github.com/waybill-planner/waybill/pkg/model"
)

// A Judge reads what is published of one region. The errors of the methods that feed it are
// breaches that nothing can mend. It is not safe for concurrent use.
type Judge struct {
	region string

	logged  map[string]int // by id, the copies of each event in the log
	lastLog int64

	// The chain of versions is followed twice: here by the documented rules, and by a subscriber's replica.
	epoch   int64
	hashes  []string // by version, from the empty one of version 0
	causes  map[model.Cause]int64
	replica *client.Replica
	plan    model.Plan
	ahead   map[int64]string // hashes that were shown of versions that the judge has yet to read

	routes   map[model.ID]*model.VehicleRoute // the last record of each key, as compaction would leave it
	statuses map[model.ID]*model.OrderStatus

	levels   map[model.Kind]*levelChain
	releases map[string]bool // by level, version and epoch
	trucks   int             // as last released

	// Dropped counts the versions that replaced owners published too late.
	Dropped int
}

// NewJudge returns a judge who has seen nothing.
func NewJudge(region string) *Judge {
	return &Judge{
		region: region, logged: map[string]int{}, lastLog: -1, hashes: []string{""}, causes: map[model.Cause]int64{},
		replica: client.NewReplica(region), ahead: map[int64]string{},
		routes: map[model.ID]*model.VehicleRoute{}, statuses: map[model.ID]*model.OrderStatus{},
		levels: newLevelChains(), releases: map[string]bool{},
	}
}

// Version returns the last one on the plans topic.
func (j *Judge) Version() int64 { return int64(len(j.hashes) - 1) }

// Epoch returns the highest on the plans topic.
func (j *Judge) Epoch() int64 { return j.epoch }

type logRecord struct {
	ID     string `json:"id"`
	Source string `json:"source"`
	Type   string `json:"type"`
	Data   struct {
		Count int `json:"count"`
	} `json:"data"`
}

// Log takes the region's next record of the log.
func (j *Judge) Log(offset int64, value []byte) error {
	var record logRecord
	if err := json.Unmarshal(value, &record); err != nil {
		return fmt.Errorf("log offset %d: %w", offset, err)
	}
	if j.logged[record.ID]++; strings.HasPrefix(record.Source, "waybill/") {
		j.noteRelease(record)
	}
	j.lastLog = offset
	return nil
}

// Publication takes the region's next record of the plans topic.
func (j *Judge) Publication(value []byte) error {
	var head struct {
		Kind  model.Kind `json:"kind"`
		Epoch int64      `json:"epoch"`
	}
	err := json.Unmarshal(value, &head)
	u := model.Update{Kind: head.Kind, Epoch: head.Epoch}
	switch level := j.levels[head.Kind]; {
	case level == nil:
		err = json.Unmarshal(value, &u)
	case err == nil && head.Epoch >= j.epoch:
		err = about(head.Kind, level.follow(value))
	}
	if err != nil {
		return err
	}
	if err := j.chain(&u); err != nil {
		return err
	}
	version, err := j.replica.Apply(value)
	if version != nil {
		j.plan = version.Plan
	}
	if err == nil && j.plan.Hash != j.hashes[j.Version()] {
		err = fmt.Errorf("it holds version %d with the hash %.12s", j.plan.Version, j.plan.Hash)
	}
	if err != nil {
		return fmt.Errorf("a subscriber on Kafka went astray at version %d of epoch %d: %w", u.Version, u.Epoch, err)
	}
	return nil
}

func (j *Judge) chain(u *model.Update) error {
	late := u.Epoch < j.epoch
	j.epoch = max(j.epoch, u.Epoch)
	switch {
	case u.Kind != model.Dispatch:
		return nil
	case late:
		j.Dropped++
		return nil
	case u.Parts != 1:
		return errors.New("an update came in parts, which no script's should")
	case u.Version <= j.Version():
		return j.Shown("the plans topic", u.Version, u.Hash)
	case u.Version > j.Version()+1:
		return fmt.Errorf("a gap: version %d follows version %d", u.Version, j.Version())
	case u.PreviousHash != j.hashes[j.Version()]:
		return fmt.Errorf("two contents: version %d follows another version %d than was published", u.Version, j.Version())
	}
	j.hashes = append(j.hashes, u.Hash)
	for _, cause := range u.Causes {
		if first, repeated := j.causes[cause]; repeated {
			return fmt.Errorf("applied twice: event %s is a cause of versions %d and %d", cause.ID, first, u.Version)
		}
		j.causes[cause] = u.Version
	}
	if shown, found := j.ahead[u.Version]; found {
		delete(j.ahead, u.Version)
		return j.Shown("a reader of the view", u.Version, shown)
	}
	return nil
}

// Shown takes a version as someone saw it.
func (j *Judge) Shown(where string, version int64, hash string) error {
	known, found := j.ahead[version]
	if version <= j.Version() {
		known = j.hashes[version]
	} else if !found {
		known, j.ahead[version] = hash, hash
	}
	if hash != known {
		return fmt.Errorf("two contents: version %d is %.12s, but %s has it as %.12s", version, known, where, hash)
	}
	return nil
}

// Route takes the next record of one of the region's keys on the routes topic.
func (j *Judge) Route(key string, value []byte) error { return keepLast(j.routes, key, value) }

// Status does the same for the orders topic.
func (j *Judge) Status(key string, value []byte) error { return keepLast(j.statuses, key, value) }

func keepLast[T any](last map[model.ID]*T, key string, value []byte) error {
	_, id, _ := strings.Cut(key, "/")
	if value == nil {
		delete(last, model.ID(id))
		return nil
	}
	last[model.ID(id)] = new(T)
	return json.Unmarshal(value, last[model.ID(id)])
}
