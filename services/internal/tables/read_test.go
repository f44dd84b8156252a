package tables

import (
	"fmt"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"

	"github.com/waybill-planner/waybill/pkg/fleet"
	"github.com/waybill-planner/waybill/pkg/production"
	"github.com/waybill-planner/waybill/services/internal/sheet"
)

// A case lays one file over a problem in JSON.
type overlay struct {
	name, text string
	holds      string // part of the resulting JSON; empty for a fault
	says       string // part of the fault, or else of a warning
}

func check(t *testing.T, s Schema, fresh func() problem, base string, cases []overlay) {
	for _, c := range cases {
		p := fresh()
		warnings, err := s.Read(p, []File{{Name: c.name, Data: []byte(c.text)}, {Name: "base.json", Data: []byte(base)}}, sheet.Options{})
		got, _ := json.Marshal(p)
		said := fmt.Sprint(warnings)
		if err != nil {
			said = err.Error()
		}
		if (err != nil) != (c.holds == "") || !strings.Contains(string(got), c.holds) || !strings.Contains(said, c.says) {
			t.Errorf("%q:\ngot  %s\nsaid %s\nwant %s\nand  %s", c.text, got, said, c.holds, c.says)
		}
	}
}

func TestFleetTables(t *testing.T) {
	const base = `{"max_stops": 2, "tour_cost": 9, "vehicle_types": [{"id": "v", "count": 1, "capacity": 5}], "customers": [{"id": "old", "demand_per_year": 1, "group": "g"}]}`
	const header = "id,demand_per_year\n"
	check(t, Fleet, func() problem { return new(fleet.Problem) }, base, []overlay{
		{"export.csv", "Our shops\n\nCUSTOMER;Annual demand\n007;1.250,5\nCaf\xe9;2\nTotal;1.252,5\nMade on Monday\n",
			`"customers":[{"id":"007","demand_per_year":1250.5},{"id":"Café","demand_per_year":2}]`, "export.csv:6: is a total"},
		{"c.csv", header + "a,1\n", `[{"id":"a","demand_per_year":1}]`, "replaces customers of base.json"},
		{"c.csv", header + "a,1\nTotal,5\n", `"Total"`, "c.csv:3: is not taken for a total"},
		{"c.csv", "id,demand_per_year,town\na,1,Lyon\n", `"a"`, `column C (town): "town" is not known`},
		{"c.csv", "id,demand_per_year (t)\na,1\n", `"a"`, `the unit "t" is not converted`},
		{"c.csv", "id,demand_per_year,\na,1,5\n", `"a"`, "column C has no header"},
		{"c.csv", "id,demand_per_year,group\na,1,north\nb,1,north\nc,1,North\n", `"c","demand_per_year":1,"group":"north"`, "c.csv:4: column C"},
		{"s.csv", "Max stops,4\nWeek offsets,yes\n", `"tour_cost":9,"max_stops":4,"week_offsets":true`, ""},
		{"s.csv", "Value\tSetting\tNote\n€ 3,50\ttour_cost\tfuel\n", `"tour_cost":3.5,"max_stops":2`, ""},
		{"s.csv", "max_stops,tour_cost\n4,3\n", `"tour_cost":3,"max_stops":4`, ""},

		{"c.csv", "id,demand_per_year,grop\na,1,x\n", "", `c.csv:1: column C (grop): "grop" is not known; did you mean "group"?`},
		{"c.csv", header + "a,1.250\n", "", "--decimal point"},
		{"c.csv", header + "a,1,5\n", "", "c.csv:2: has 3 cells"},
		{"c.csv", header + "Corner shop,\nb,x\n", "", `c.csv:3: column B (demand_per_year): "x" is not a number`},
		{"c.csv", header + "Corner shop,\nb,1\n", "", "c.csv:2: column B (demand_per_year): demand_per_year is missing"},
		{"c.csv", header + "a,1\n\nb,-1\n", "", "c.csv:4: column B (demand_per_year): demand_per_year must"},
		{"c.csv", header + "a,1\na,2\n", "", `c.csv:3: column A (id): id "a" is also that of line 2`},
		{"c.csv", header + "1.23457E+15,1\n", "", "cut short"},
		{"customers.csv", "id,demand\na,1\n", "", "--column HEADER=demand_per_year"},
		{"c.csv", "id,demand\na,1\n", "", "has neither the name nor the columns"},
		{"s.csv", "setting,value\nmax_stops,2.5\n", "", "s.csv:2: column B (value): max_stops must be a whole number"},
		{"s.csv", "tour_cost,17,5\n", "", "s.csv:1: has 3 cells"},
		{"settings.csv", "setting,value\nstops,2\n", "", `did you mean "max_stops"`},
		{"settings.csv", "stop limit,2\ntour_cost,1\n", "", `settings.csv:1: column A (setting): "stop limit" is not known`},
		{"s.csv", "max_stops,2\nmax_stops,3\n", "", "s.csv:2: column A (setting): gives max_stops again"},
	})
}

func TestValuesByPeriod(t *testing.T) {
	const base = `{"periods": 3, "plant_hours": 99, "products": [{"id": "p", "hours_per_unit": 1}], "depots": [{"id": "d"}],
		"lanes": [{"depot": "d", "customer": "c"}], "demand": [{"customer": "c", "product": "p", "quantity": 1}]}`
	const long = "customer,product,period,quantity\n"
	check(t, Production, func() problem { return new(production.Problem) }, base, []overlay{
		{"d.csv", long + "c,p,3,7\nc,p,W1,5\n", `"quantity":[5,0,7]`, "no quantity at all for period 2"},
		{"d.csv", "customer,product,3,2,1\nc,p,7,,5\n", `"quantity":[5,0,7]`, ""},
		{"d.csv", "Customer;Item;Week 1;Week 2;Week 3\nc;p;5;6,5;7\n", `"quantity":[5,6.5,7]`, ""},
		{"h.csv", "1,2,3\n10,20,30\n", `"plant_hours":[10,20,30]`, ""},
		{"h.csv", "period,hours\n1,10\n2,20\n3,30\nTotal,60\n", `"plant_hours":[10,20,30]`, ""},
		{"s.csv", "plant_hours,10\nplant_hours 2,20\n", `"plant_hours":[10,20,10]`, ""},
		{"p.csv", "id,hours_per_unit,unit_cost,unit_cost_2\np,1,4,5\n", `"unit_cost":[4,5,4]`, ""},
		{"p.csv", "id,period,hours_per_unit,unit_cost\np,,1,4\np,2,,5\n", `"unit_cost":[4,5,4]`, ""},

		{"d.csv", long + "c,p,1,5\nc,p,1,5\n", "", "d.csv:3: column D (quantity): is for the same period as line 2"},
		{"d.csv", long + "c,p,4,5\n", "", "d.csv:2: column D (quantity): is for period 4"},
		{"d.csv", long + "c,p,2026-03,5\n", "", "column C (period)"},
		{"d.csv", long + "c,p,1,5\nc,p,3,-5\n", "", "d.csv:3: column D (quantity): quantity must"},
		{"d.csv", long + "c,q,1,5\n", "", "d.csv:2: column B (product): product must be among"},
		{"d.csv", "customer,product,1,2,March\nc,p,5,6,7\n", "", "has no column of quantity for period 3"},
		{"d.csv", "customer,product,0,1,2\nc,p,5,6,7\n", "", "periods count from 1"},
		{"h.csv", "period,hours\n1,10\n3,30\n", "", "plant_hours is missing for period 2"},
		{"p.csv", "id,period,hours_per_unit\np,1,1\np,2,2\n", "", "p.csv:3: column C (hours_per_unit): differs from line 2"},
		{"p.csv", "id,hours_per_unit\nq,1\n", "", "base.json: demand[0].product"},
		{"s.csv", "periods,9999999\nplant_hours 1,5\n", "", "s.csv:1: column B (value): periods must"},
		{"s.csv", "vehicle_capacity,5\n", "", "there is no table depot_locations"},
		{"l.csv", "id,x,y\nd,1,2\n", "", "fit both depot_locations and customer_locations"},
	})
}
