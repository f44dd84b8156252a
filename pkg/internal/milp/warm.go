package milp

import (
	"os"
	"path/filepath"
)

// Warm carries work from one relaxation to the next, for one solver and for models that differ only in the
// limits of their variables. A model that has grown starts afresh. The zero value is ready, and a copy goes
// on from the same point by itself.
type Warm struct {
	vars, rows int
	matrix     []byte // the model's file, up to those limits
	basis      []byte // the last optimal one, as the solver wrote it
}

const firstBasisFile, lastBasisFile = "first.bas", "last.bas"

// open leaves the basis for the solver to read, and returns nil where there is no use for one.
func (w *Warm) open(dir string, m *Model, relaxed bool) (*Warm, error) {
	if w == nil || !relaxed {
		return nil, nil
	}
	if w.vars != len(m.vars) || w.rows != len(m.rows) {
		*w = Warm{vars: len(m.vars), rows: len(m.rows)}
	}
	return w, os.WriteFile(filepath.Join(dir, firstBasisFile), w.basis, 0o600)
}

// keep takes the basis that the solver has left. Without one, the next solve is only slower.
func (w *Warm) keep(dir string) {
	if w != nil {
		w.basis, _ = os.ReadFile(filepath.Join(dir, lastBasisFile))
	}
}
