package format_test

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/format"
)

func handout(t *testing.T) format.Handout {
	zone, err := time.LoadLocation("America/Bogota")
	if err != nil {
		t.Fatal(err)
	}
	at := func(hour int) time.Time { return time.Date(2026, time.March, 2, hour, 0, 0, 0, zone) }
	litres := func(n model.Amount) model.Quantity { return model.Quantity{{Dimension: "l", Amount: n * model.Unit}} }
	stop := func(order model.ID, action model.Action, hour int, n model.Amount, meta model.Meta) model.Stop {
		return model.Stop{Order: order, Action: action, Quantity: litres(n), Location: model.LatLon(4.5, -74), Arrive: at(hour), Start: at(hour), Leave: at(hour), Meta: meta}
	}
	window := func(from, to int) model.Window {
		return model.Window{Start: model.At(model.TimeOf(at(from))), End: model.At(model.TimeOf(at(to)))}
	}
	trip := model.Trip{Number: 1, Depot: "hub", State: model.Planned, Depart: at(7), Return: at(12),
		Stops: []model.Stop{
			stop("007", model.Deliver, 8, 5, `{"note":"=1+1","phone":12345678901234567890}`), stop("P", model.PickUp, 9, 1, ""),
			stop("P", model.Deliver, 10, 1, ""), stop("@A", model.Deliver, 11, 2, `{"note":"_x0041_ é"}`),
		},
		Compartments: []model.Loading{
			{Compartment: "front", Orders: []model.Lot{{Order: "007", Quantity: litres(3)}}}, {Compartment: "back", Orders: []model.Lot{{Order: "007", Quantity: litres(2)}}},
		}}
	return format.Handout{Zone: zone, Depots: map[model.ID]model.Location{"hub": model.LatLon(4.7, -74.1)},
		Plan: &model.Plan{
			Routes: []model.Route{
				{RouteKey: model.RouteKey{Vehicle: "van-10"}, Trips: []model.Trip{{Number: 2, Depot: "hub", State: model.Departed, Depart: at(6), Return: at(9), Stops: trip.Stops[2:3]}}},
				{RouteKey: model.RouteKey{Vehicle: "van-2"}, Trips: []model.Trip{trip}},
			},
			Unassigned: []model.Unassigned{{Order: "-5", Quantity: litres(9), Reason: model.TooLarge, Detail: "it is"}},
		},
		Orders: map[model.ID]*model.Order{"007": {Product: "oil", Windows: []model.Window{window(5, 6), window(8, 9), window(14, 15)}}},
	}
}

func TestRouteSheetsAndLoadingListsAsCSV(t *testing.T) {
	h := handout(t)
	var routes, loading strings.Builder
	if err := h.WriteLoading(&loading); err != nil {
		t.Fatal(err)
	}
	h.Vehicle = "van-2"
	if err := h.WriteRoutes(&routes); err != nil {
		t.Fatal(err)
	}
	got := strings.NewReplacer("2026-03-02 ", "", ":00:00", "h").Replace(routes.String() + loading.String())
	if diff := cmp.Diff("\ufeff"+`vehicle,trip,stop,action,order,arrive,start,leave,window_start,window_end,location,lat,lon,product,compartments,quantity_l,meta_note,meta_phone
van-2,1,,depart,,,,07h,,,hub,4.7,-74.1,,,,,
van-2,1,1,deliver,007,08h,08h,08h,08h,09h,,4.5,-74,oil,"front, back",5,'=1+1,12345678901234567890
van-2,1,2,pickup,P,09h,09h,09h,,,,4.5,-74,,,1,,
van-2,1,3,deliver,P,10h,10h,10h,,,,4.5,-74,,,1,,
van-2,1,4,deliver,'@A,11h,11h,11h,,,,4.5,-74,,,2,_x0041_ é,
van-2,1,,return,,12h,,,,,hub,4.7,-74.1,,,,,
`+"\ufeff"+`vehicle,trip,depot,depart,load,stop,order,product,compartment,quantity_l,meta_note,meta_phone
van-2,1,hub,07h,1,4,'@A,,,2,_x0041_ é,
van-2,1,hub,07h,2,1,007,oil,front,3,'=1+1,12345678901234567890
van-2,1,hub,07h,3,1,007,oil,back,2,'=1+1,12345678901234567890
`, got); diff != "" {
		t.Error(diff)
	}
}

func TestInAWorkbookTextStaysText(t *testing.T) {
	var file bytes.Buffer
	if err := handout(t).WriteWorkbook(&file); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(&file)
	if err != nil {
		t.Fatal(err)
	}
	for at, want := range map[string]string{
		"Routes!E3": "007", "Routes!Q3": "=1+1", "Routes!R3": "12345678901234567890", "Routes!E6": "@A", "Routes!Q6": "_x0041_ é", "Routes!A8": "van-10",
		"Loading!I3": "front", "Unassigned!A2": "-5", "Routes!F3": "#2026-03-02 08:00", "Routes!P3": "#5",
	} {
		sheet, cell, _ := strings.Cut(at, "!")
		got, _ := book.GetCellValue(sheet, cell)
		formula, _ := book.GetCellFormula(sheet, cell)
		if kind, _ := book.GetCellType(sheet, cell); kind != excelize.CellTypeInlineString && kind != excelize.CellTypeSharedString {
			got = "#" + got
		}
		if got != want || formula != "" {
			t.Errorf("%s is %q with the formula %q, want %q", at, got, formula, want)
		}
	}
}
