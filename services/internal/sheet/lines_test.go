package sheet

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
)

func TestTheLinesOfAnOrderAreAddedUp(t *testing.T) {
	c := read(t, "Order,Lat,Lon,Weight,Weight Unit,Article,Service\nA,4.6,-74.1,10,kg,Rice,5\nB,4.7,-74.1,1,kg,Salt,\nA,4.60,-74.1,0.5,t,Oil,5\nA,,,2.5,,Rice,\nA,,,,,Fee,", "default", "service=9min")
	expect(t, "orders", lines(c.Orders),
		`{"id":"A","location":{"lat":4.6,"lon":-74.1},"quantity":{"kg":512.5},"service_s":300,"meta":{"article":"Rice; Oil; Fee","weight_unit":"kg; t"}}`,
		`{"id":"B","location":{"lat":4.7,"lon":-74.1},"quantity":{"kg":1},"service_s":540,"meta":{"article":"Salt","weight_unit":"kg"}}`)
	expect(t, "warnings", notes(c.Warnings),
		"f:2: has the id of later lines, and is one order with them; their quantities are added up", "f:6: has no quantity, and adds nothing to its order")

	c = read(t, "id,lat,lon,product,kg\nA,1,1,Dry,1\nA,1,1,Frozen,2\nA,1,1,,2\nA,1,1,Dry,8")
	expect(t, "by product", append(ids(c), part(c, "quantity")...), "A", "A_Frozen", `{"kg":9},"product":"Dry"`, `{"kg":4},"product":"Frozen"`)
	if got := strings.Join(notes(c.Warnings), "\n"); !strings.Contains(got, "f:3: has the same quantity") || !strings.Contains(got, "f:3: has another product") {
		t.Error(got)
	}

	book := excelize.NewFile()
	fill(book, "Sheet1", []any{"id", "lat", "lon", "kg", "boxes"}, []any{"A", 1, 1, 50, 1}, []any{nil, nil, nil, nil, 2})
	for _, column := range []string{"A", "B", "C", "D"} {
		must(0, book.MergeCell("Sheet1", column+"2", column+"3"))
	}
	expect(t, "merged", part(read(t, string(saved(book))), "quantity"), `{"boxes":3,"kg":50}`)
}

func TestAnOrderIsTakenWithAllItsLinesOrNotAtAll(t *testing.T) {
	c := read(t, "id,lat,lon,kg\nA,1,1,1\nA,1,1,much\nB,1,1,1\nB,1,2,1\nC,1,1,1\n,,,9\nD,1,1,1")
	expect(t, "orders", ids(c), "C", "D")
	expect(t, "rejected", notes(c.Rejected),
		`f:2: is left out with line 3, without which the order "A" would be short`, `f:3: column D (kg): "much" is not a number`,
		`f:4: is left out with line 5, without which the order "B" would be short`,
		`f:5: column C (lon): "2" differs from line 4, which has the same id; if they are two orders, map a column that tells them apart to id as well`,
		`f:7: column A (id): has an amount, but no id and no location; if it is a further line of "C", which is short without it, give it that id`)

	c = read(t, "id,lat,lon\nA,1,1")
	must(0, c.Read("g", []byte("id,lat,lon\nA,1,1"), Options{}))
	expect(t, "in another file", notes(c.Rejected), `g:2: column A (id): repeats the id "A" of f:2`)
}

// cancels reports whether a file would cancel an open order.
func cancels(c *Content, id model.ID) bool {
	events, err := c.Events(Sending{Region: "r", Source: "s", CancelMissing: true})
	return err == nil && !slices.Contains(events[len(events)-1].Value.Data.(event.Listing).Orders, id)
}

func TestARowThatMayBeAnOrderIsReadOrRejected(t *testing.T) {
	const named, nameless = "id,customer,lat,lon,kg\n", "customer,date,lat,lon,kg\n"
	const two, twoNameless = "a,Al,4.6,-74.1,1\nb,Bo,4.7,-74.2,2\n", "Al,2026-03-02,4.6,-74.1,1\nBo,2026-03-02,4.7,-74.2,2\n"
	for file, want := range map[string]string{
		named + "x,Cy,north,west,heavy\n" + two:                      "2 orders, 1 rejected",
		named + "x,Cy,unknown,,\n" + two:                             "2 orders, 1 rejected",
		named + "SUM,Cy,4.6,-74.1,1\n" + two:                         "3 orders, 0 rejected",
		named + two + "SUM,,4.6,-74.1,3":                             "3 orders, 0 rejected",
		named + two + "SUM,Cy,,,9":                                   "2 orders, 1 rejected",
		named + two + "#A7,Cy,,,9":                                   "2 orders, 1 rejected",
		named + two + "# 7,Cy,,,9":                                   "2 orders, 1 rejected",
		named + two + "---,Cy,,,":                                    "2 orders, 1 rejected",
		named + two + "c;Cy Ltd;;;9":                                 "2 orders, 1 rejected",
		named + two + ",Total Express,,,9":                           "2 orders, 1 rejected",
		"c,Cy,4.6,-74.1,1\n" + named + two:                           "2 orders, 1 rejected",
		named + two + "c,\"Cy,4.6,-74.1,1\nd,Di 5\",4.6,-74.1,1":     "2 orders, 1 rejected",
		nameless + twoNameless + "Total Express,2026-03-02,,,9":      "2 orders, 1 rejected",
		nameless + twoNameless + "Total,2026-03-02,,,9":              "2 orders, 1 rejected",
		nameless + twoNameless + "Total,2026-03-02,4.6,-74.1,3":      "3 orders, 0 rejected",
		nameless + twoNameless + "Total Bo,,,,2\nTotal general,,,,3": "2 orders, 0 rejected",
		named + two + "Total weight,,,,3\nAverage,,4.65,-74.15,1.5":  "2 orders, 0 rejected",
		named + "Pedido,Cliente,Latitud,Longitud,Peso\n" + two:       "2 orders, 0 rejected",
		"id,lat,lon,Service (min)\n,-,-,min\na,1,1,5":                "1 orders, 0 rejected",
		named + two + "# made by ERP, north\n-----,-----":            "2 orders, 0 rejected",
	} {
		c := read(t, file)
		if got := fmt.Sprintf("%d orders, %d rejected", len(c.Orders), len(c.Rejected)); got != want || cancels(c, "gone") != (len(c.Rejected) == 0) {
			t.Errorf("%q: %s, cancels %v; %q %q", file, got, cancels(c, "gone"), notes(c.Rejected), notes(c.Warnings))
		}
	}
}

func TestASkippedRowCancelsNoOrder(t *testing.T) {
	const named, nameless = "id,lat,lon,kg\na,4.6,-74.1,1\n", "customer,lat,lon,kg\nAl,4.6,-74.1,1\n"
	for id, file := range map[model.ID]string{"SUM": named + "SUM,,,5", "SO 17": named + "SO 17", "# 7": named + "# 7", "x": "id,lat,lon,kg\nx,,,kg\na,4.6,-74.1,1"} {
		if c := read(t, file); len(c.Rejected) > 0 || cancels(c, id) || !cancels(c, "gone") {
			t.Errorf("%q: rejected %q, cancels %v", file, notes(c.Rejected), cancels(c, id))
		}
	}
	book := excelize.NewFile()
	fill(book, "Sheet1", []any{"id", "lat", "lon"}, []any{"a", 4.6, -74.1})
	must(book.NewSheet("More"))
	fill(book, "More", []any{"b", 4.6, -74.1})
	for file, where := range map[string]string{nameless + "Total,,,5": "line 3 of f", nameless + "Café Sol": "line 3 of f",
		named + "SO 1,1,1,1\nSO 1": "line 4 of f", string(saved(book)): `the sheet "More" of f`} {
		if _, err := read(t, file).Events(Sending{CancelMissing: true}); err == nil || !strings.Contains(err.Error(), where+" is skipped") {
			t.Errorf("%.60q: %v", file, err)
		}
	}
}

func TestAGrossWeightWinsOverANetOne(t *testing.T) {
	for header, want := range map[string]string{
		"Net Weight (kg),Gross Weight": `{"kg":12}`, "Net Weight (t),Gross Weight": `{"kg":12000}`, "Peso neto (kg),Peso": `{"kg":12}`, "Net Weight (t),Gross Weight (kg)": `{"kg":12}`,
	} {
		expect(t, header, part(read(t, "id,lat,lon,"+header+"\na,1,1,10,12"), "quantity"), want)
	}
}
