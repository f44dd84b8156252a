package tables

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/go-json-experiment/json"
	"pgregory.net/rapid"

	"github.com/waybill-planner/waybill/pkg/fleet"
	"github.com/waybill-planner/waybill/pkg/inventory"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/production"
	"github.com/waybill-planner/waybill/services/internal/sheet"
)

// ids draws some that a spreadsheet, or a careless reader, would take for something else.
func ids(t *rapid.T) []model.ID {
	odd := []model.ID{"007", "7", "=1+1", "@home", "1.250", "NA", "Total Fuel", "Café Sol", `5" pipe`, "a,b;c", "2026-03-04", "12345678901234567890", "id", "北"}
	drawn := rapid.SliceOfNDistinct(rapid.SampledFrom(odd), 1, 2, rapid.ID).Draw(t, "ids")
	// Below rows whose sum it happens to have, no reader could tell it from their total.
	if drawn[len(drawn)-1] == "Total Fuel" {
		slices.Reverse(drawn)
	}
	return drawn
}

func drawFleet(t *rapid.T) *fleet.Problem {
	money := func() model.Money { return model.Money(rapid.Int64Range(0, 1e12).Draw(t, "money")) }
	amount := func() model.Amount { return model.Amount(rapid.Int64Range(1, 1e8).Draw(t, "amount")) }
	p := &fleet.Problem{
		Calendar:    rapid.SampledFrom([]fleet.Calendar{"", fleet.Days365}).Draw(t, "calendar"),
		HoldingCost: money(), DeliveryCost: money(), TourCost: money(),
		MaxStops: rapid.IntRange(1, 9).Draw(t, "stops"), WeekOffsets: rapid.Bool().Draw(t, "offsets"),
	}
	for i, id := range ids(t) {
		p.VehicleTypes = append(p.VehicleTypes, fleet.VehicleType{ID: id, Count: i + 1, Capacity: amount(), CostPerYear: money(), CostPerStop: money()})
	}
	for _, id := range ids(t) {
		group := rapid.SampledFrom([]model.ID{"", "01", "north"}).Draw(t, "group")
		p.Customers = append(p.Customers, fleet.Customer{ID: id, DemandPerYear: amount(), Group: group})
	}
	return p
}

func drawProduction(t *rapid.T) *production.Problem {
	p := &production.Problem{Periods: rapid.IntRange(1, 3).Draw(t, "periods")}
	number := rapid.Float64Range(0.01, 100)
	series := func(lengths ...int) production.Series {
		n := rapid.SampledFrom(append(lengths, 1, p.Periods)).Draw(t, "length")
		return rapid.SliceOfN(number, n, n).Draw(t, "series")
	}
	for _, hours := range series() {
		p.Hours = append(p.Hours, 1e6+hours)
	}
	routing := &production.Routing{Capacity: 100, CostPerKm: number.Draw(t, "rate")}
	place := rapid.SampledFrom([]func(a, b float64) model.Location{model.XY, model.LatLon}).Draw(t, "place")
	site := func(id model.ID) production.Site {
		return production.Site{ID: id, Location: place(number.Draw(t, "a")/2, -number.Draw(t, "b"))}
	}
	for _, id := range ids(t) {
		p.Products = append(p.Products, production.Product{ID: id, HoursPerUnit: number.Draw(t, "hours"), Stock: number.Draw(t, "stock"),
			Load: number.Draw(t, "load"), SetupCost: series(0), UnitCost: series(0), HoldingCost: series(0)})
	}
	for _, id := range ids(t) {
		p.Depots = append(p.Depots, production.Depot{ID: id, FixedCost: series(0), UnitCost: series(0), HoldingCost: series(0)})
		routing.Depots = append(routing.Depots, site(id))
	}
	if product := p.Products[0].ID; product != "NA" { // which is no product in a column that may be empty
		p.Depots = append(p.Depots, production.Depot{ID: p.Depots[0].ID, Product: product, UnitCost: series()})
	}
	for _, id := range ids(t) {
		p.Lanes = append(p.Lanes, production.Lane{Depot: p.Depots[0].ID, Customer: id, FixedCost: series(0), UnitCost: series(0)})
		p.Demand = append(p.Demand, production.Demand{Customer: id, Product: p.Products[0].ID, Quantity: series()})
		routing.Customers = append(routing.Customers, site(id))
	}
	if rapid.Bool().Draw(t, "routed") {
		p.Routing = routing
	}
	return p
}

func drawInventory(t *rapid.T) *inventory.Problem {
	number := func() float64 { return rapid.Float64Range(0.01, 80).Draw(t, "number") }
	yes := func() bool { return rapid.Bool().Draw(t, "yes") }
	p := &inventory.Problem{
		Days:    rapid.IntRange(1, 3).Draw(t, "days"),
		Rules:   inventory.Rules{BacklogShare: rapid.SampledFrom([]*float64{nil, new(0.0), new(0.5)}).Draw(t, "share"), NoShortage: yes(), WholeUnits: yes()},
		Driving: inventory.Driving{PerKm: number(), SpeedKph: new(100 + number())}, Lower: inventory.Workday{Load: 1500, Shift: model.Hour},
	}
	series := func(lengths ...int) inventory.Series {
		n := rapid.SampledFrom(append(lengths, 1, p.Days)).Draw(t, "length")
		return rapid.SliceOfN(rapid.Float64Range(0.01, 100), n, n).Draw(t, "series")
	}
	place := func(id model.ID) inventory.Place {
		return inventory.Place{ID: id, Location: new(model.LatLon(number(), -number()))}
	}
	p.Sites = []inventory.Place{place("s")}
	for _, id := range ids(t) {
		p.Products = append(p.Products, inventory.Good{ID: id, Volume: number()})
		p.Production = append(p.Production, inventory.Line{Site: "s", Product: id, Max: series(0), UnitCost: series(0)})
	}
	product := p.Products[0].ID
	for _, id := range ids(t) {
		p.Retailers = append(p.Retailers, place(id))
		p.Stocks = append(p.Stocks, inventory.Stock{Place: id, Good: product, Opening: number(), Min: series(0), HoldingCost: series(0)})
		p.Demand = append(p.Demand, inventory.Demand{Retailer: id, Product: product, Quantity: series(), Price: series(0), Fine: series(0), Backlog: number()})
	}
	if yes() {
		return p
	}
	retailer := p.Retailers[0].ID
	p.Plants, p.Inputs = []inventory.Place{{ID: "p"}}, []inventory.Good{{ID: "i"}}
	p.Recipes = []inventory.Use{{Product: product, Input: "i", Quantity: number()}}
	p.Legs = []inventory.Leg{{From: "s", To: retailer, Duration: number(), Distance: number()}}
	for i, id := range ids(t) {
		term := inventory.Term{FirstDay: i, LastDay: new(i)}
		p.Vehicles = append(p.Vehicles, inventory.Vehicle{
			ID: id, Level: inventory.Lower, Count: new(i), Capacity: number(), Home: "s", Term: term, Rental: true, HireCost: series(0), DayCost: series(0), Hired: i,
		})
		p.Bans = append(p.Bans, inventory.Ban{Vehicle: id, Place: retailer})
		p.Contracts = append(p.Contracts, inventory.Contract{ID: id, Term: term, Pooled: yes(), HoldingCost: number()})
		p.Coverage = append(p.Coverage, inventory.Cover{Contract: id, Retailer: retailer})
		p.Tariffs = append(p.Tariffs, inventory.Step{Contract: id, UpTo: number(), Price: number()}, inventory.Step{Contract: id, UpTo: 100, Price: 100})
		p.Held = append(p.Held, inventory.Held{Contract: id, Product: product, Quantity: number()})
	}
	return p
}

// asText saves the sheets as a German Excel does.
func asText(s Schema, problem []byte) (files []File) {
	var whole map[string]any
	_ = json.Unmarshal(problem, &whole) // it was just written
	for _, one := range s.sheets(whole) {
		out := bytes.NewBufferString("sep=;\n") // which a table of one column does not show
		records := [][]string{one.Header}
		for _, row := range one.Rows {
			record := make([]string, len(row))
			for i, cell := range row {
				if number, ok := cell.(float64); ok {
					cell = strconv.FormatFloat(number, 'f', -1, 64)
				}
				if cell != nil {
					record[i] = fmt.Sprint(cell)
				}
				if !slices.Contains(one.Text, i) {
					record[i] = strings.Replace(record[i], ".", ",", 1)
				}
			}
			records = append(records, record)
		}
		writer := csv.NewWriter(out)
		writer.Comma = ';'
		_ = writer.WriteAll(records) // into memory
		files = append(files, File{Name: one.Name + ".csv", Data: out.Bytes()})
	}
	return files
}

type problem interface{ Validate() error }

func roundTrip(t *rapid.T, s Schema, given problem) {
	want, _ := json.Marshal(given)
	files := asText(s, want)
	if rapid.IntRange(0, 5).Draw(t, "workbook") == 2 { // which is slow to write
		var book bytes.Buffer
		if err := s.Write(&book, given); err != nil {
			t.Fatal(err)
		}
		files = []File{{Name: "book.xlsx", Data: book.Bytes()}}
	}
	read := reflect.New(reflect.TypeOf(given).Elem()).Interface().(problem)
	warnings, err := s.Read(read, files, sheet.Options{Decimal: "comma"})
	if got, _ := json.Marshal(read); err != nil || len(warnings) > 0 || !bytes.Equal(got, want) {
		t.Fatalf("%v %v\ngot  %s\nwant %s", err, warnings, got, want)
	}
}

func TestAProblemComesBackFromItsTables(t *testing.T) {
	t.Run("fleet", rapid.MakeCheck(func(t *rapid.T) { roundTrip(t, Fleet, drawFleet(t)) }))
	t.Run("production", rapid.MakeCheck(func(t *rapid.T) { roundTrip(t, Production, drawProduction(t)) }))
	t.Run("inventory", rapid.MakeCheck(func(t *rapid.T) { roundTrip(t, Inventory, drawInventory(t)) }))
}

// A field that is added to a problem must not be left out of its tables.
func TestEveryFieldHasAColumn(t *testing.T) {
	has := map[string]bool{}
	var walk func(of reflect.Type, path string)
	walk = func(of reflect.Type, path string) {
		for of.Kind() == reflect.Pointer || of.Kind() == reflect.Slice {
			of = of.Elem()
		}
		if of.Kind() != reflect.Struct {
			if !has[path[1:]] && !strings.HasSuffix(path, ".location.id") { // which has no effect
				t.Errorf("%s has no column", path[1:])
			}
			return
		}
		for _, field := range reflect.VisibleFields(of) {
			if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name != "" && name != "-" {
				walk(field.Type, path+"."+name)
			}
		}
	}
	for _, table := range slices.Concat(Fleet, Production, Inventory) {
		for _, c := range table.columns {
			has[strings.TrimPrefix(table.path+"."+c.field(), ".")] = true
		}
	}
	walk(reflect.TypeFor[inventory.Problem](), "")
	walk(reflect.TypeFor[fleet.Problem](), "")
	walk(reflect.TypeFor[production.Problem](), "")
}
