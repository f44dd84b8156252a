package format

import (
	"bytes"
	"errors"
	"regexp"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/inventory"
	"github.com/waybill-planner/waybill/pkg/model"
)

// ReadInventory reads and validates an inventory problem: a problem file, one in the layout of the
// dissertation's tables, or a DIMACS file.
func ReadInventory(data []byte) (*inventory.Problem, error) {
	text, err := content(data)
	switch {
	case err != nil:
		return nil, err
	case IsDIMACS(text):
		return readDIMACS(rowsOf(text))
	}
	var p inventory.Problem
	if err := event.Decode(text, &p); err != nil {
		switch names := topNames(text); {
		case names["bottlers"]:
			return readDissertation(text)
		case names["cost"] && names["days"]:
			return nil, errors.New("this is a plan, not a problem")
		}
		return nil, withLine(text, err)
	}
	return &p, withLine(text, p.Validate())
}

var dimacsMark = regexp.MustCompile(`^\s*(#.*\s+)*\d[\d.]*([ \t]+\d[\d.]*){2,}[ \t]*(\s+#.*)*(\n\s*\d|\s*$)`)

// IsDIMACS tells a DIMACS inventory routing file from a table, whose first line is not all numbers.
func IsDIMACS(data []byte) bool {
	text, err := Text(data)
	return err == nil && dimacsMark.Match(bytes.TrimRight(text[:min(len(text), 4<<10)], "\x1a"))
}

// ReadInventoryPlan reads a plan as WriteInventory writes it in JSON.
func ReadInventoryPlan(data []byte) (*inventory.Plan, error) {
	text, err := content(data)
	if err != nil {
		return nil, err
	}
	var plan inventory.Plan
	switch err := event.Decode(text, &plan); {
	case err != nil && topNames(text)["retailers"]:
		return nil, errors.New("this is a problem, not a plan")
	case err != nil:
		return nil, withLine(text, err)
	case len(plan.Days) == 0:
		return nil, &model.FieldError{Field: "days", Reason: "is required"}
	default:
		return &plan, nil
	}
}
