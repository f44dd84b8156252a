package generate

import (
	"math"
	"reflect"
	"testing"
)

func TestEachInventoryCategoryHasItsFleetAndItsOrders(t *testing.T) {
	for n, c := range categories {
		g := Inventory{Seed: 3, Category: n + 1}
		p, err := g.Problem()
		if again, _ := g.Problem(); err != nil || !reflect.DeepEqual(p, again) {
			t.Fatalf("category %d is not the same twice, or %v", g.Category, err)
		}
		capacity, ordered := 0.0, 0.0
		for _, v := range p.Vehicles {
			capacity += v.Capacity
		}
		for _, d := range p.Demand {
			for _, units := range d.Quantity {
				ordered += units
			}
		}
		for _, pair := range [][2]float64{{capacity, c.upper[0] + c.upper[1] + c.lower[0] + c.lower[1]}, {ordered, float64(102 * c.retailers * c.products * c.days)}} {
			if math.Abs(pair[0]/pair[1]-1) > 0.06 {
				t.Errorf("category %d has %v, where about %v is due", g.Category, pair[0], pair[1])
			}
		}
	}
}
