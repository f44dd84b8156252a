package format

import (
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/waybill-planner/waybill/pkg/inventory"
	"github.com/waybill-planner/waybill/pkg/model"
)

const smallDIMACS = "3\t2\t50\t2\n0\t0.0\t0.0\t40\t30\t0.03\n1\t3.0\t4.0\t5\t20\t1\t10\t0.2\n7\t-1.0\t1.2\t0\t30\t0\t15\t0.1\n"

func TestADIMACSFileIsTheClassicProblem(t *testing.T) {
	p, err := ReadInventory([]byte(smallDIMACS))
	if err != nil {
		t.Fatal(err)
	}
	for _, pair := range [][2]any{
		{p.Rules, inventory.Rules{NoShortage: true, SingleVisit: true, WholeUnits: true, LimitOnDelivery: true}},
		{p.Vehicles, []inventory.Vehicle{{ID: "1", Capacity: 50}, {ID: "2", Capacity: 50}}},
		{p.Production, []inventory.Line{{Site: "0", Product: "units", Min: inventory.Series{30}, Max: inventory.Series{30}}}},
		{p.Stocks[1], inventory.Stock{Place: "1", Good: "units", Opening: 5, Min: inventory.Series{1}, Max: inventory.Series{20}, HoldingCost: inventory.Series{0.2}}},
		{p.Demand[1], inventory.Demand{Retailer: "7", Product: "units", Quantity: inventory.Series{15}}},
		{[]float64{p.PerKm, p.Legs[0].Distance, p.Legs[1].Distance}, []float64{1, 5000, 2000}},
	} {
		if !reflect.DeepEqual(pair[0], pair[1]) {
			t.Errorf("got %+v, want %+v", pair[0], pair[1])
		}
	}
}

func TestADIMACSFileIsToldFromATable(t *testing.T) {
	for text, want := range map[string]bool{
		smallDIMACS: true, "\ufeff# mine\n" + strings.ReplaceAll(smallDIMACS, "\n", " \r\n"): true,
		"1\t4.6\t74.1\t20\n2\t4.7\t74.2\t30\n": false, "id\tx\ty\tkg\n" + smallDIMACS: false,
	} {
		if IsDIMACS([]byte(text)) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}

const smallDissertation = `{"days": 2, "products": 1, "plants": [3],
 "bottlers": [{"node": 2, "storage_capacity": [500], "holding_cost": [0]}],
 "retailers": [{"node": 1, "price": [9], "holding_cost": [1], "shortage_penalty": [2], "storage_capacity": [50], "demand": [[10, 20]]}],
 "vehicles": [{"id": "slow", "level": "lower", "rental": true, "capacity": 40, "fixed_cost": 30, "daily_cost": 5, "speed_factor": 3},
              {"id": "big", "level": "upper", "capacity": 40, "fixed_cost": 0, "daily_cost": 0, "speed_factor": 1}],
 "contracts": [{"id": 1, "retailers": [1], "step_cost": [70], "step_upper_bound": [100]}],
 "travel_minutes": [[0, 20, 1], [10, 0, 4], [1, 4, 0]], "value_of_time_per_day": 144, "shipping_cost_per_unit_mile": 0.1,
 "assumed": {"production_cost": 2, "production_capacity_per_bottler_product_day": 99, "syrup_per_unit": 1, "syrup_storage_capacity": 9,
             "miles_per_minute": 0.5, "load_minutes": 30, "unload_minutes": 15, "shift_minutes": 480}}`

// Driving costs 0.1 a minute, and the truck takes three times the 30 minutes. Ten units go 5 miles.
func TestTheDissertationsUnitsAreConverted(t *testing.T) {
	p, err := ReadInventory([]byte(smallDissertation))
	if err != nil {
		t.Fatal(err)
	}
	out, back := p.Legs[2], p.Legs[0]
	driving, freight := (out.Duration+back.Duration)*p.Vehicles[0].TimeFactor/3600*p.PerHour, 10*out.Distance/1000*p.PerUnitKm
	if out.From != "2" || out.To != "1" || math.Abs(driving-9) > 1e-9 || math.Abs(freight-5) > 1e-9 || p.Lower.Shift != 8*model.Hour {
		t.Errorf("%+v costs %v to drive and %v in freight, in a shift of %v", out, driving, freight, p.Lower.Shift)
	}
}

func TestAFaultOfAnInventoryFileIsNamed(t *testing.T) {
	for _, c := range [][4]string{
		{smallDIMACS, "3\t2", "4\t2", "line 1: there should be 4 nodes, but the file has 3"},
		{smallDIMACS, "\t50\t2", "\t50", "line 1: the first line, with nodes, days, capacity and vehicles, needs 4 values"},
		{smallDIMACS, "0.03", "0,03", `line 2: the holding cost must be a number such as 12 or 12.5, not "0,03"`},
		{smallDIMACS, "\t0.2", "", "line 3: a customer needs 8 values, but has 7"},
		{smallDIMACS, "20\t1", "20\t21", "line 3: the minimum is above the maximum"},
		{smallDIMACS, "7\t", "1\t", "line 4: node 1 is given twice"},
		{smallDIMACS, "3", "NAME: x", "not an inventory problem"},
		{smallDissertation, `"products": 1`, `"products": 1000000000`, "line 2: bottlers[0].storage_capacity must have an entry for each product"},
		{smallDissertation, "[10, 0, 4]", "[10, 0]", "line 7: travel_minutes[1] must have an entry for each node"},
		{smallDissertation, "[70]", "[]", "line 6: contracts[0].step_cost must have an entry for each step"},
		{smallDissertation, "[[10, 20]]", "[[10, 20, 30]]", "demand[0].quantity must have one number, or one for each of the 2 days"},
		{smallDissertation, `"load_minutes"`, `"load_minute"`, `did you mean "load_minutes"`},
		{smallDissertation, "[9]", "[null]", "line 3: retailers[0].price[0] must not be null"},
		{smallDissertation, `"miles_per_minute": 0.5,`, "", "line 8: assumed.miles_per_minute is required"},
		{`{"demand": [{"price": 1}]}`, "1", "null", "demand[0].price must not be null"},
		{`{"stocks": [{"max": 1}]}`, "1", "[1, null]", "stocks[0].max must not have null for a day"},
	} {
		if _, err := ReadInventory([]byte(strings.Replace(c[0], c[1], c[2], 1))); err == nil || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("got %v, want %s", err, c[3])
		}
	}
}

func TestEveryFieldThatTheInventorySchemaRequiresIsMissedByName(t *testing.T) {
	type entry struct {
		Ref      string `json:"$ref"`
		Required []string
	}
	var schema struct {
		Properties map[string]struct{ Items entry }
		Defs       map[string]entry `json:"$defs"`
	}
	text, err := os.ReadFile("../../../schemas/inventory-problem.json")
	if err != nil || json.Unmarshal(text, &schema) != nil {
		t.Fatal("the schema cannot be read:", err)
	}
	tried := 0
	for list, property := range schema.Properties {
		fields := append(property.Items.Required, schema.Defs[strings.TrimPrefix(property.Items.Ref, "#/$defs/")].Required...)
		whole := map[string]any{}
		for _, field := range fields {
			whole[field] = 1 // which will do for an id too
		}
		for _, field := range fields {
			lacking := maps.Clone(whole)
			delete(lacking, field)
			file, _ := json.Marshal(map[string]any{list: []any{whole, lacking}})
			want := fmt.Sprintf("%s[1].%s is required", list, field)
			if _, err := ReadInventory(file); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("got %v, want %s", err, want)
			}
			tried++
		}
	}
	if tried < 30 {
		t.Errorf("only %d fields were tried", tried)
	}
}
