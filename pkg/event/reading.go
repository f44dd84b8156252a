package event

import (
	"slices"

	"github.com/waybill-planner/waybill/pkg/internal/limit"
	"github.com/waybill-planner/waybill/pkg/model"
)

// A reading says how strictly the data of an event is taken.
type reading struct {
	decode   func(text []byte, into any) error
	validate func(Data) error
}

var (
	arriving = reading{Decode, Data.Validate}
	// An event in the log was accepted once. A limit that came later must not take it out of history.
	logged = reading{
		func(text []byte, into any) error { return decodeWith(text, into, decodeOptions) },
		func(data Data) error { return shortened(data).Validate() },
	}
)

// shortened returns a copy without the excess of those lists that the first writers of format 1 did
// not bound. Nothing but memory depends on their length.
func shortened(data Data) Data {
	switch d := data.(type) {
	case model.Order:
		d.Skills, d.Depots = first(limit.Names, d.Skills), first(limit.Names, d.Depots)
		return d
	case model.Vehicle:
		d.Skills, d.Hours.Days = first(limit.Names, d.Skills), first(limit.Days, d.Hours.Days)
		d.Compartments = slices.Clone(d.Compartments)
		for i, c := range d.Compartments {
			d.Compartments[i].Products = first(limit.Names, c.Products)
		}
		return d
	case Departure:
		d.Load = first(limit.Load, d.Load)
		return d
	default:
		return data
	}
}

func first[T any](most int, list []T) []T { return list[:min(most, len(list))] }
