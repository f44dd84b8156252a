package generate

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/waybill-planner/waybill/pkg/model"
)

func scenario(t *testing.T, change func(*Compartments)) model.Scenario {
	t.Helper()
	c := DefaultCompartments()
	change(&c)
	s, err := c.Scenario()
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestSmallerProblemsArePrefixesAndFamiliesShareTheirFarms(t *testing.T) {
	large := scenario(t, func(c *Compartments) { c.Customers = 100 })
	if small := scenario(t, func(c *Compartments) { c.Customers = 15 }); !reflect.DeepEqual(small.Orders, large.Orders[:15]) {
		t.Error("15 customers are not the first of 100")
	}
	sameFarm := func(a, b model.Order) bool { return a.Location.Equal(b.Location) && a.Product == b.Product }
	other := scenario(t, func(c *Compartments) { c.Customers, c.Demand, c.FixedCost, c.Variant = 100, "4-12", 200, "split" })
	if !slices.EqualFunc(other.Orders, large.Orders, sameFarm) {
		t.Error("another family has other farms")
	}
	if reseeded := scenario(t, func(c *Compartments) { c.Seed = 2 }); sameFarm(reseeded.Orders[0], large.Orders[0]) {
		t.Error("another seed has the same first farm")
	}
}

func TestFarmsAndOrdersHaveThePublishedDistributions(t *testing.T) {
	const customers = 5600
	for demand, sizes := range map[string][2]int{"1-16": {1, 16}, "1-8": {1, 8}, "4-12": {4, 12}} {
		cells, amounts, products := make([]int, 16), make([]int, sizes[1]-sizes[0]+1), map[model.ID]int{}
		for _, o := range scenario(t, func(c *Compartments) { c.Customers, c.Demand = customers, demand }).Orders {
			x, y := *o.Location.X, *o.Location.Y
			if max(math.Abs(x), math.Abs(y)) > 100 {
				t.Fatalf("%v is outside the square", o.Location)
			}
			cells[int((x+100)/50)*4+int((y+100)/50)]++
			amounts[int(o.Quantity.Of("t")/model.Unit)-sizes[0]]++
			products[o.Product]++
		}
		about := func(what string, counts []int, want float64) {
			for _, count := range counts {
				if math.Abs(float64(count)-want) > 4*math.Sqrt(want) {
					t.Errorf("%s: %s are drawn %v times, want about %.0f each", demand, what, counts, want)
				}
			}
		}
		slices.Sort(cells)
		about("sparse cells", cells[:12], customers/28)
		about("dense cells", cells[12:], customers*4/28)
		about("amounts", amounts, customers/float64(len(amounts)))
		about("feeds", []int{products["feed-1"], products["feed-2"], products["feed-3"], products["feed-4"]}, customers/4)
	}
}
