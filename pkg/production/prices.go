package production

import (
	"encoding/binary"
	"hash/fnv"
	"math"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/production/internal/lots"
)

// Plan.Prices is a list of rows. Each has a label of eight bytes, a count of two, and so many numbers of two:
// the upper half of a float32. That is exact enough to go on from, and keeps a plan from doubling in size.
const rowHead = 10

// label names a row, so that customers and products may come, go and change places. The hours' has no ids.
func label(customer, product model.ID) uint64 {
	hash := fnv.New64a()
	_, _ = hash.Write([]byte(customer + "\x00" + product))
	return hash.Sum64()
}

func (tr *translation) packPrices(p *lots.Prices) (data []byte) {
	if p == nil {
		return nil
	}
	add := func(customer, product model.ID, row []float64) {
		data = binary.BigEndian.AppendUint64(data, label(customer, product))
		data = binary.BigEndian.AppendUint16(data, uint16(len(row)))
		for _, value := range row {
			data = binary.BigEndian.AppendUint16(data, uint16((math.Float32bits(float32(min(value, 1e38)))+1<<15)>>16))
		}
	}
	add("", "", p.Hours)
	for i, product := range tr.problem.Products {
		add("", product.ID, p.Products[i])
	}
	for k, d := range tr.problem.Demand {
		add(d.Customer, d.Product, p.Pairs[k])
	}
	return data
}

// unpackPrices reads what it can of any bytes.
func (tr *translation) unpackPrices(data []byte) *lots.Prices {
	rows := map[uint64][]byte{}
	for len(data) >= rowHead {
		end := min(rowHead+2*int(binary.BigEndian.Uint16(data[8:])), len(data))
		rows[binary.BigEndian.Uint64(data)], data = data[rowHead:end], data[end:]
	}
	row := func(customer, product model.ID) []float64 {
		packed := rows[label(customer, product)]
		values := make([]float64, len(packed)/2)
		for n := range values {
			if value := math.Float32frombits(uint32(binary.BigEndian.Uint16(packed[2*n:])) << 16); value > 0 {
				values[n] = float64(min(value, math.MaxFloat32))
			}
		}
		return values
	}
	p := &lots.Prices{Hours: row("", "")}
	if len(p.Hours) != tr.problem.Periods {
		return nil
	}
	for _, product := range tr.problem.Products {
		p.Products = append(p.Products, row("", product.ID))
	}
	for _, d := range tr.problem.Demand {
		p.Pairs = append(p.Pairs, row(d.Customer, d.Product))
	}
	return p
}
