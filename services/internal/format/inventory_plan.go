package format

import (
	"io"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/inventory"
)

// WriteInventory writes a plan as json.
func WriteInventory(w io.Writer, _ string, plan *inventory.Plan) error {
	return writeJSON(w, plan, json.Deterministic(true))
}
