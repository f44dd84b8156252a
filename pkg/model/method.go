package model

// Method is a way to plan routes.
type Method string

// The methods.
const (
	Search    Method = "search"    // ruin and recreate; the default, and the only one for every constraint
	Exact     Method = "exact"     // the search, and then a mixed-integer model that improves or proves its plan
	Threshold Method = "threshold" // clusters by set covering, each routed exactly
	Tabu      Method = "tabu"      // tabu search in three phases
	Fill      Method = "fill"      // fills compartments, and then empties the lightest vehicles
)

// Methods lists them all, the default first.
func Methods() []Method { return []Method{Search, Exact, Threshold, Tabu, Fill} }

// Validate refuses an unknown method. None is the default.
func (m Method) Validate() error {
	if m == "" {
		return nil
	}
	return oneOf(m, Methods()...)
}

// NeedsSolver reports whether a method runs HiGHS or CBC, so that its plans cannot be made again bit by bit.
func (m Method) NeedsSolver() bool { return m == Exact || m == Threshold }
