package event

import (
	"cmp"
	"fmt"

	"github.com/waybill-planner/waybill/pkg/internal/limit"
	"github.com/waybill-planner/waybill/pkg/model"
)

// The limits of the events of the levels above dispatch.
const (
	maxAmount  = 100_000_000 * model.Unit
	maxOwned   = 10_000 // vehicles of one type
	maxTypes   = 50
	leastHours = 1e-6
	maxHours   = 1e9

	maxTrucks      = 500
	maxIngredients = 50
	maxTariffSteps = 20
	weekdays       = 7
)

// each returns the first fault of a list.
func each[T any](field string, list []T, most int, validate func(T) error) error {
	if err := limit.Entries(len(list), most); err != nil {
		return model.Within(field, err)
	}
	for i, entry := range list {
		if err := validate(entry); err != nil {
			return model.Within(fmt.Sprintf("%s[%d]", field, i), err)
		}
	}
	return nil
}

func needID(field string, id model.ID) error { return model.Within(field, id.Validate()) }

func required[T cmp.Ordered](field string, value *T, least, most T) error {
	switch {
	case value == nil:
		return model.Within(field, errRequired)
	case *value >= least && *value <= most:
		return nil
	default:
		return model.Within(field, fmt.Errorf("must be between %v and %v, but is %v", least, most, *value))
	}
}

func rate(field string, value model.Money) error {
	return required(field, &value, 0, 1_000_000_000*model.Coin)
}

func day(field string, value *model.Date) error {
	const last = 84_005 // of 2199, as for a time
	return required(field, value, 0, last)
}
