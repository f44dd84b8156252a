package webhook

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/dispatch"
	"github.com/waybill-planner/waybill/services/internal/kafka"
)

// A sieve turns the records of one partition into news, by the rules for readers in docs/plans.md.
// Unlike a client.Replica it holds no plan, so it can resume from a few numbers for each region.
type sieve struct {
	topics  kafka.Topics
	reached map[string]stamp    // by region
	partial map[string]*partial // likewise
}

// A stamp is an epoch, a version and, for routes and statuses, an offset of the log. It is an array
// to keep notes short.
type stamp [3]int64

func (s stamp) epoch() int64   { return s[0] }
func (s stamp) version() int64 { return s[1] }

// partial is an update that lacks some of its parts.
type partial struct {
	from  int64 // the offset of the first that came
	hash  string
	parts map[int][]byte
}

func newSieve(topics kafka.Topics) *sieve {
	return &sieve{topics: topics, reached: map[string]stamp{}, partial: map[string]*partial{}}
}

// bookmark returns where to resume once all before next is delivered. It stays before the parts of
// an unfinished update. What else is read again from there, the note marks as a repeat.
func (s *sieve) bookmark(next int64) kafka.Bookmark {
	for _, p := range s.partial {
		next = min(next, p.from)
	}
	note, _ := json.Marshal(s.reached) // names that are not UTF-8 never get in
	return kafka.Bookmark{Next: next, Note: string(note)}
}

// restore reports whether the note was one of bookmark's.
func (s *sieve) restore(note string) bool {
	var reached map[string]stamp
	if json.Unmarshal([]byte(note), &reached) != nil || reached == nil {
		return false
	}
	s.reached = reached
	return true
}

// sift takes the partition's next record, and returns nil if there is nothing to tell.
func (s *sieve) sift(record kafka.Record) (*news, error) {
	if record.Topic == s.topics.Plans {
		return s.siftUpdate(record)
	}
	return s.siftKeyed(record)
}

type updateHead struct {
	Version int64  `json:"version"`
	Part    int    `json:"part"`
	Parts   int    `json:"parts"`
	Hash    string `json:"hash"`
}

func (s *sieve) siftUpdate(record kafka.Record) (*news, error) {
	var mark struct {
		Kind   model.Kind `json:"kind"`
		Region string     `json:"region"`
		Epoch  int64      `json:"epoch"`
	}
	if err := json.Unmarshal(record.Value, &mark); err != nil {
		return nil, err
	}
	region, reached := mark.Region, s.reached[mark.Region]
	if mark.Epoch < reached.epoch() {
		return nil, nil
	}
	if mark.Epoch > reached.epoch() {
		s.reached[region] = stamp{mark.Epoch, reached.version()}
		delete(s.partial, region) // the new owner publishes that version anew
	}
	if mark.Kind != model.Dispatch {
		return nil, nil
	}
	var head updateHead // read apart, since other kinds may give these names other types
	if err := json.Unmarshal(record.Value, &head); err != nil || head.Version <= reached.version() {
		return nil, err
	}
	whole, err := s.gather(region, head, record)
	if whole == nil {
		return nil, err
	}
	s.reached[region] = stamp{mark.Epoch, head.Version}
	return &news{planUpdated, region, whole}, nil
}

// gather returns the whole update once it has all parts.
func (s *sieve) gather(region string, head updateHead, record kafka.Record) (jsontext.Value, error) {
	if head.Part < 1 || head.Part > head.Parts {
		return nil, fmt.Errorf("version %d calls itself part %d of %d", head.Version, head.Part, head.Parts)
	}
	p := s.partial[region]
	if p == nil || p.hash != head.Hash {
		p = &partial{from: record.Offset, hash: head.Hash, parts: map[int][]byte{}}
		s.partial[region] = p
	}
	if p.parts[head.Part] = record.Value; len(p.parts) < head.Parts {
		return nil, nil
	}
	delete(s.partial, region)
	if head.Parts == 1 {
		return record.Value, nil
	}
	return p.join()
}

// join works on the JSON, so that fields which a later release adds are kept and the hash holds.
func (p *partial) join() (jsontext.Value, error) {
	whole, lists := map[string]any{}, map[string][]jsontext.Value{}
	for number := 1; number <= len(p.parts); number++ {
		var members map[string]jsontext.Value
		if err := json.Unmarshal(p.parts[number], &members); err != nil {
			return nil, fmt.Errorf("part %d: %w", number, err)
		}
		for name, value := range members {
			var entries []jsontext.Value
			if whole[name] = value; value.Kind() == '[' && json.Unmarshal(value, &entries) == nil {
				lists[name] = append(lists[name], entries...)
				whole[name] = lists[name]
			}
		}
	}
	whole["part"], whole["parts"] = 1, 1
	return json.Marshal(whole, json.Deterministic(true))
}

// siftKeyed takes a route or a status. Dropping a late one loses nothing, since the planners find it
// by the same comparison and have its key written again.
func (s *sieve) siftKeyed(record kafka.Record) (*news, error) {
	region, id, named := dispatch.SplitKey(string(record.Key))
	if !named || cmp.Or(model.ID(region).Validate(), id.Validate()) != nil {
		return nil, errors.New("its key is not region/id")
	}
	var at stamp
	if _, err := fmt.Sscanf(record.Headers["waybill-stamp"]+" "+record.Headers["waybill-offset"], "%d:%d %d", &at[0], &at[1], &at[2]); err != nil {
		return nil, errors.New("it lacks the headers waybill-stamp and waybill-offset")
	}
	told := &news{orderUpdated, region, record.Value}
	switch isRoute := record.Topic == s.topics.Routes; {
	case record.Value == nil && isRoute:
		told = routeGone(region, id, at)
	case record.Value == nil: // an operator has erased a status
		return nil, nil
	case !told.data.IsValid():
		return nil, errors.New("its value is not JSON")
	case isRoute:
		told.kind = routeUpdated
	}
	if reached := s.reached[region]; slices.Compare(at[:], reached[:]) < 0 {
		return nil, nil
	}
	s.reached[region] = at
	return told, nil
}
