package compare

import (
	"reflect"
	"testing"

	"github.com/waybill-planner/waybill/services/internal/generate"
)

func TestEachInventoryVariantChangesOnlyItsOwnCopy(t *testing.T) {
	g := generate.Inventory{Seed: 1, Category: 1}
	given, _ := g.Problem()
	variants := inventoryVariants(given)
	if fresh, _ := g.Problem(); !reflect.DeepEqual(given, fresh) || len(variants) != 1+6*4+2 {
		t.Fatalf("the problem has changed, or there are %d variants", len(variants))
	}
	for _, v := range variants[1:] {
		if reflect.DeepEqual(v.problem, given) != (v.lookAhead > 0) || v.problem.Validate() != nil {
			t.Errorf("%s changes nothing, or is not valid", v.name)
		}
	}
	if v := variants[24]; v.name != "price +50%" || v.problem.Demand[0].Price[0] != 1.5*given.Demand[0].Price[0] {
		t.Errorf("%s has the price %v", v.name, v.problem.Demand[0].Price)
	}
}
