package world

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/state"
)

// travel is the table, and the measurements that make it up. They are stored as they came, since a
// new place adds a column, and storing by row would then rewrite the whole table.
type travel struct {
	table  model.Table
	stored map[string]*measured // by offsetKey
}

// measured is what must stay in memory of a stored measurement.
type measured struct {
	profile  model.ID
	from, to []model.ID
	unsaved  *model.Measurement // until Changes has encoded it
}

func (w *World) measure(m model.Measurement, offset int64) bool {
	from, to := setOf(m.From), setOf(m.To)
	for key, old := range w.travel.stored {
		if old.profile == m.Profile && covers(from, old.from) && covers(to, old.to) {
			delete(w.travel.stored, key)
			w.touch(state.Travel, model.ID(key))
		}
	}
	key := offsetKey(offset)
	w.travel.table = w.travel.table.With(m)
	w.travel.stored[key] = &measured{m.Profile, m.From, m.To, &m}
	w.touch(state.Travel, model.ID(key))
	return true
}

func setOf(ids []model.ID) map[model.ID]bool {
	set := make(map[model.ID]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set
}

func covers(set map[model.ID]bool, ids []model.ID) bool {
	return !slices.ContainsFunc(ids, func(id model.ID) bool { return !set[id] })
}
