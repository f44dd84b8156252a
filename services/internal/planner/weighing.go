package planner

// weighing decides when a region that holds orders weighs them anew, and for how long.
//
// Like rounds, decisions grow, so that there is a rough one within a moment. They grow faster, since each
// draws its futures anew and gains little from the last. And a short one would be worse than the long one
// that it replaces, so only much news starts them small again.
type weighing struct {
	rung    int
	due     bool
	orders  int // that the last one could move
	stirred int // orders affected by events since it began
}

const (
	firstWeighing = 20_000 // steps
	growthBits    = 3      // each has eight times as many as the last
	// The longest has so many steps for each order. Some orders are added for those of the futures.
	weighingPerOrder, futureOrders = 15_000, 50
	// So many rounds come first, since they take the easy savings, and make a better start.
	roundsBeforeWeighing = 2
)

func (w *weighing) steps() int64 { return firstWeighing << (growthBits * w.rung) }

func (w *weighing) begin(orders int) { w.orders, w.stirred, w.due = orders, 0, false }

// stir notes events, and reports whether they make a running decision worthless.
func (w *weighing) stir(orders int) bool {
	w.due, w.stirred = w.due || orders > 0, w.stirred+orders
	if w.stirred <= w.orders/4 {
		return false
	}
	long := w.rung > 0
	w.rung = 0
	return long // the shortest is let finish, as with rounds
}

func (w *weighing) end() {
	if w.stirred <= w.orders/4 && w.steps()<<growthBits <= weighingPerOrder*int64(w.orders+futureOrders) {
		w.rung, w.due = w.rung+1, true
	}
}
