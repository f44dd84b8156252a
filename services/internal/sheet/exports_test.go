package sheet

import (
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
)

// part returns what each order has from one member on, up to its meta.
func part(c *Content, member string) (texts []string) {
	for _, line := range lines(c.Orders) {
		_, rest, _ := strings.Cut(line, `"`+member+`":`)
		rest, _, _ = strings.Cut(strings.TrimSuffix(rest, "}"), `,"meta"`)
		texts = append(texts, rest)
	}
	return texts
}

func TestExportsOfERPSystemsNeedNoMapping(t *testing.T) {
	const want = `{"id":"0080001234","location":{"lat":52.52,"lon":13.405},"quantity":{"kg":1250},` +
		`"windows":[{"start":"2026-03-17T08:00:00","end":"2026-03-17T12:00:00"}],"ready_at":"2026-03-17T00:00:00"`
	for name, file := range map[string]string{
		"SAP": "Lieferung;Warenempfänger;Lieferdatum;Gesamtgewicht;Gewichtseinheit;Breitengrad;Längengrad;Uhrzeit von;Uhrzeit bis;Deadline\n" +
			"0080001234;100023;17.03.2026;1,250;TO;52,52;13,405;08:00:00;12:00:00;00.00.0000\n*;;;1,250;TO;;;;;",
		"Odoo": "Order Reference,Customer/Geo Latitude,Customer/Geo Longitude,Scheduled Date,Shipping Weight,Slot\n" +
			"0080001234,52.52,13.405,2026-03-17 10:00:00,1250.0,from 8 to 12",
		"French":  "N° commande;Latitude;Longitude;Poids brut (kg);Date;Heure début;Heure fin\n0080001234;52,52;13,405;1 250;mardi 17 03 2026;8h;12h",
		"Spanish": "Nº Pedido;Latitud;Longitud;Peso total;Fecha;Hora desde;Hora hasta\n0080001234;52,52;13,405;1.250;mar 17/03/2026;8:00;12:00",
	} {
		c := read(t, file)
		if got := lines(c.Orders); len(got) != 1 || !strings.HasPrefix(got[0], want) || len(c.Rejected) > 0 {
			t.Errorf("%s: %s, rejected %q", name, got, notes(c.Rejected))
		}
	}
}

func TestAColumnOfUnitsHoldsForItsAmounts(t *testing.T) {
	const weights = "id,lat,lon,Weight Unit,Weight,Volume,Volume Unit\na,1,1,LB,100,50,L\nb,1,1,TO,2,1,M3\nc,1,1,,2,,\nd,1,1,KG,2 t,,\ne,1,1,stone,2,,"
	c := read(t, weights)
	expect(t, "named", part(c, "quantity"), `{"kg":45.359,"m3":0.05}`, `{"kg":2000,"m3":1}`, `{"kg":2}`, `{"kg":2000}`)
	expect(t, "rejected", notes(c.Rejected),
		`f:6: column D (Weight Unit): "stone" is no known unit of Weight; to read that as kg whatever the unit, map this column to meta`)
	expect(t, "set aside", part(read(t, weights, "column", "Weight Unit=meta"), "quantity")[4:], `{"kg":2}`)
	expect(t, "of any", part(read(t, "id,lat,lon,Qty,UoM\na,1,1,2,t\nb,1,1,2,EA\nc,1,1,2,L"), "quantity"), `{"kg":2000}`, `{"units":2}`, `{"l":2}`)
	expect(t, "weighed elsewhere", part(read(t, "id,lat,lon,Qty,UoM,Weight\na,1,1,2,KG,2"), "quantity"), `{"kg":2,"units":2}`)
}

func TestThePMOfARangeHoldsForItsStartIfItCan(t *testing.T) {
	for text, start := range map[string]string{"1-3 PM": "13:00", "1:30 - 3:00 p.m.": "13:30", "9-3 PM": "09:00", "12-3pm": "12:00", "1 AM - 3 PM": "01:00", "1-15": "01:00"} {
		expect(t, text, part(read(t, "id,lat,lon,window\na,1,1,"+text, "date", "2026-03-02"), "windows"),
			`[{"start":"2026-03-02T`+start+`:00","end":"2026-03-02T15:00:00"}],"ready_at":"2026-03-02T00:00:00"`)
	}
}

func TestMidnightAtAnEndIsTheSameInTextAndInAWorkbook(t *testing.T) {
	at := func(day, hour int) time.Time { return time.Date(2026, time.March, day, hour, 0, 0, 0, time.UTC) }
	book := excelize.NewFile()
	fill(book, "Sheet1", []any{"id", "lat", "lon", "start", "end"}, []any{"a", 1, 1, nil, at(2, 0)}, []any{"b", 1, 1, at(2, 0), at(2, 0)}, []any{"c", 1, 1, at(2, 18), at(3, 0)})
	must(0, book.SetCellStyle("Sheet1", "D2", "E4", must(book.NewStyle(&excelize.Style{CustomNumFmt: new("yyyy-mm-dd h:mm:ss")}))))
	const text = "id,lat,lon,start,end\na,1,1,,2026-03-02 00:00:00\nb,1,1,2026-03-02 00:00:00,2026-03-02 00:00:00\nc,1,1,2026-03-02 18:00:00,2026-03-03 00:00:00"
	for name, file := range map[string]string{"text": text, "workbook": string(saved(book))} {
		expect(t, name, part(read(t, file), "windows"), `[{"end":"2026-03-02T23:59:59"}]`,
			`[{"start":"2026-03-02T00:00:00","end":"2026-03-02T23:59:59"}]`, `[{"start":"2026-03-02T18:00:00","end":"2026-03-03T00:00:00"}]`)
	}
}

func TestATimeThatHasNoEffectGetsAWarning(t *testing.T) {
	expect(t, "warnings", notes(read(t, "id,lat,lon,kg,date\na,1,1,1,2026-03-02 00:00\nb,1,1,1,2026-03-02 10:30").Warnings),
		"f:3: has a time with its date, which has no effect; to keep to it, map the column to due or ready_at")
}

// A skipped row would let its order be cancelled as missing, where a rejected one does not.
func TestADamagedOrderIsNotSkippedAsARemarkOrATotal(t *testing.T) {
	c := read(t, "id,customer,lat,lon,kg\na,Al,4.6,-74.1,1\nb,Al,4.6,-74.1,1\nc;Cy Ltd;4.6;-74.1;1\n\"d,Di Ltd,4.6,-74.1,1\"\nPrinted on 02.03.2026\n,,,,7")
	const lumped = "has all its values in one cell; it may have another separator than the header, or quotes around it"
	expect(t, "rejected", notes(c.Rejected), "f:4: "+lumped, "f:5: "+lumped, "f:7: column C (lat): the location is missing")
	expect(t, "warnings", notes(c.Warnings), "f:6: is a remark, and is skipped")
}

func TestAWorkbookDoesNotPassOffRoundedIDsOrBareFormulas(t *testing.T) {
	book := excelize.NewFile()
	fill(book, "Sheet1", []any{"id", "lat", "lon", "kg"}, []any{123456789012345, 1, 1, 1}, []any{123456789012345000, 1, 1, 1}, []any{"123456789012346000", 1, 1, 1})
	for _, at := range []string{"A5", "B5", "C5"} {
		must(0, book.SetCellFormula("Sheet1", at, "Other!"+at))
	}
	c := read(t, string(saved(book)))
	expect(t, "ids", ids(c), "123456789012345", "123456789012346000")
	expect(t, "rejected", notes(c.Rejected),
		`f[Sheet1]:3: column A (id): "123456789012345000" is a long number that a spreadsheet has cut short; export the column as text`,
		"f[Sheet1]:5: column A (id): is a formula without a result; open the workbook in a spreadsheet program and save it")
}

func TestSlipsInAFleetOrADefaultAreNamed(t *testing.T) {
	c := read(t, "Vehicle,Capacity (kg),Depot,Depot lat,Depot lon\na,1,hub,1,1\nb,1,hub,1,1\nc,n/a,HUB,1,1")
	expect(t, "depots", lines(c.Depots), `{"id":"hub","location":{"lat":1,"lon":1}}`)
	expect(t, "warnings", notes(c.Warnings), `f:4: column C (Depot): "HUB" is taken for the depot that other rows spell a little otherwise (1 row in all)`,
		"f:4: has no capacity, so it carries nothing that other vehicles have a limit for, and any amount of the rest")
	expect(t, "a default", notes(read(t, "id,lat,lon\na,1,1", "default", "service=long").Rejected), `f:2: the default "long" for service is not a number`)
}
