package format

import (
	"fmt"
	"io"
	"strings"
	"text/tabwriter"
)

// Columns is text in columns, in which users' text cannot steer a terminal.
type Columns struct {
	text  strings.Builder
	table *tabwriter.Writer
}

// NewColumns returns empty ones.
func NewColumns() *Columns {
	c := &Columns{}
	c.table = tabwriter.NewWriter(&c.text, 0, 0, 2, ' ', 0)
	return c
}

// Row adds a line.
func (c *Columns) Row(cells ...any) {
	texts := make([]string, len(cells))
	for i, cell := range cells {
		texts[i] = Printable(fmt.Sprint(cell))
	}
	fmt.Fprintln(c.table, strings.Join(texts, "\t"))
}

// Rowf adds a line of a label and a text.
func (c *Columns) Rowf(label, layout string, args ...any) { c.Row(label, fmt.Sprintf(layout, args...)) }

// Print writes all lines, without spaces at their ends.
func (c *Columns) Print(w io.Writer) error {
	c.table.Flush()
	var trimmed strings.Builder
	for line := range strings.Lines(c.text.String()) {
		trimmed.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
	_, err := io.WriteString(w, trimmed.String())
	return err
}
