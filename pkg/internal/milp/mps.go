package milp

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
)

// writeMPS writes the free form, which both solvers read alike. Variables are named x0, x1, ..., and
// unless the model is relaxed every limit is spelled out, since readers differ on the defaults of integers.
// It gives up when ctx ends.
func (m *Model) writeMPS(ctx context.Context, out *bytes.Buffer, options Options) error {
	if w := options.Warm; w != nil && w.matrix != nil {
		out.Write(w.matrix)
	} else if err := m.writeMatrix(ctx, out, options.Relax); err != nil {
		return err
	} else if w != nil {
		w.matrix = bytes.Clone(out.Bytes())
	}
	m.writeLimits(ctx, out, options.Relax)
	fmt.Fprint(out, "ENDATA\n")
	return ctx.Err()
}

// writeMatrix writes all but the limits of the variables.
func (m *Model) writeMatrix(ctx context.Context, out io.Writer, relaxed bool) error {
	fmt.Fprint(out, "NAME waybill FREE\nROWS\n N cost\n")
	type entry struct {
		row    int
		factor float64
	}
	columns := make([][]entry, len(m.vars))
	for i, r := range m.rows {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		fmt.Fprintf(out, " %c r%d\n", r.sense(), i)
		for _, t := range r.Sum {
			if column := columns[t.Var]; len(column) > 0 && column[len(column)-1].row == i {
				column[len(column)-1].factor += t.Factor
			} else {
				columns[t.Var] = append(column, entry{i, t.Factor})
			}
		}
	}
	fmt.Fprint(out, "COLUMNS\n")
	marked := false
	mark := func(integer bool) {
		if integer != marked {
			fmt.Fprintf(out, " m 'MARKER' '%s'\n", map[bool]string{true: "INTORG", false: "INTEND"}[integer])
		}
		marked = integer
	}
	for i, v := range m.vars {
		if ctx.Err() != nil {
			return ctx.Err()
		}
		mark(v.integer && !relaxed)
		fmt.Fprintf(out, " x%d cost %v\n", i, v.cost)
		for _, e := range columns[i] {
			if e.factor != 0 {
				fmt.Fprintf(out, " x%d r%d %v\n", i, e.row, e.factor)
			}
		}
	}
	mark(false)
	m.writeSides(ctx, out)
	return ctx.Err()
}

func (r Row) sense() byte {
	switch {
	case r.Least == r.Most:
		return 'E'
	case math.IsInf(r.Least, -1):
		return 'L'
	default:
		return 'G'
	}
}

func (m *Model) writeSides(ctx context.Context, out io.Writer) {
	fmt.Fprint(out, "RHS\n")
	for i, r := range m.rows {
		if ctx.Err() != nil {
			return
		}
		limit := r.Least
		if r.sense() == 'L' {
			limit = min(r.Most, 1e30)
		}
		fmt.Fprintf(out, " rhs r%d %v\n", i, limit)
	}
	fmt.Fprint(out, "RANGES\n")
	for i, r := range m.rows {
		if r.sense() == 'G' && !math.IsInf(r.Most, 1) {
			fmt.Fprintf(out, " range r%d %v\n", i, r.Most-r.Least)
		}
	}
}

func (m *Model) writeLimits(ctx context.Context, out io.Writer, relaxed bool) {
	fmt.Fprint(out, "BOUNDS\n")
	for i, v := range m.vars {
		if ctx.Err() != nil {
			return
		}
		if math.IsInf(v.least, -1) {
			fmt.Fprintf(out, " MI bound x%d\n", i)
		} else if !relaxed || v.least != 0 || v.most < 0 {
			fmt.Fprintf(out, " LO bound x%d %v\n", i, v.least)
		}
		if !math.IsInf(v.most, 1) {
			fmt.Fprintf(out, " UP bound x%d %v\n", i, v.most)
		} else if !relaxed || v.least != 0 {
			fmt.Fprintf(out, " PL bound x%d\n", i)
		}
	}
}
