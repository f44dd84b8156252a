package webhook

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/services/internal/kafka"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// leak is in every credential of these tests, also once it is in base64.
const leak = "hunter22"

func secretOf(name string) string {
	return secretPrefix + leak + base64.StdEncoding.EncodeToString(fmt.Appendf(nil, "%-24s", name))
}

// line describes an endpoint, with more fields if any are given.
func line(name, url string, more ...string) string {
	return fmt.Sprintf(`{"name": %q, "url": %q, "secret": %q%s}`, name, url, secretOf(name), strings.Join(append([]string{""}, more...), ", "))
}

func load(t *testing.T, lines ...string) []Endpoint {
	t.Helper()
	endpoints, err := Load(testbed.File(t, strings.Join(lines, "\n")), nil)
	must(t, err)
	return endpoints
}

// author makes records as the owner of a region writes them, with no more in them than these tests read.
type author struct {
	topics kafka.Topics
	region string
	epoch  int
}

func (a author) claim() kafka.Record {
	return a.onPlans(`{"kind": "claim", "region": %q, "epoch": %d}`, a.region, a.epoch)
}

func (a author) update(version int) kafka.Record { return a.part(version, 1, 1) }

func (a author) part(version, part, parts int) kafka.Record {
	return a.onPlans(`{"kind": "dispatch", "region": %q, "epoch": %d, "version": %d, "part": %d, "parts": %d, "hash": "%[2]d-%[3]d", "resolved": ["%[2]d.%[4]d"]}`,
		a.region, a.epoch, version, part, parts)
}

func (a author) onPlans(format string, values ...any) kafka.Record {
	return kafka.Record{Topic: a.topics.Plans, Key: []byte(a.region), Value: fmt.Appendf(nil, format, values...)}
}

func (a author) keyed(topic, field, id string, version, offset int) kafka.Record {
	return kafka.Record{
		Topic: topic, Key: []byte(strings.ReplaceAll(a.region, "/", "%2F") + "/" + id),
		Value:   fmt.Appendf(nil, `{"region": %q, "epoch": %d, "version": %d, %q: %q}`, a.region, a.epoch, version, field, id),
		Headers: map[string]string{"waybill-stamp": fmt.Sprintf("%d:%d", a.epoch, version), "waybill-offset": fmt.Sprint(offset)},
	}
}

func (a author) status(order string, version, offset int) kafka.Record {
	return a.keyed(a.topics.Orders, "order", order, version, offset)
}

func (a author) route(vehicle string, version int) kafka.Record {
	return a.keyed(a.topics.Routes, "vehicle", vehicle, version, 0)
}

func tombstone(record kafka.Record) kafka.Record {
	record.Value = nil
	return record
}

// gist tells a body in a few words.
func gist(body []byte) string {
	var m struct {
		Type string
		Data struct {
			Region, Vehicle, Order string
			Epoch, Version         int
			Resolved               []string
		}
	}
	if err := json.Unmarshal(body, &m, json.MatchCaseInsensitiveNames(true)); err != nil {
		return err.Error()
	}
	d := m.Data
	return fmt.Sprintf("%s %s %d:%d %s", m.Type, d.Region, d.Epoch, d.Version, d.Vehicle+d.Order+strings.Join(d.Resolved, "+"))
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
