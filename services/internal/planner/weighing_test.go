package planner

import "testing"

func climb(w *weighing, orders int) (longest int64) {
	for w.due {
		longest = w.steps()
		w.begin(orders)
		w.end()
	}
	return longest
}

func TestDecisionsGrowAndOnlyMuchNewsStartsThemSmallAgain(t *testing.T) {
	var w weighing
	if w.stir(0); w.due {
		t.Error("a decision is due without news")
	}
	w.stir(200)
	longest := climb(&w, 200)
	if longest < 1_000_000 || longest > weighingPerOrder*(200+futureOrders) {
		t.Errorf("the longest had %d steps", longest)
	}
	if w.stir(3) || !w.due || w.steps() != longest {
		t.Errorf("after a little news: %+v", w)
	}
	w.begin(200)
	if !w.stir(60) || w.steps() != firstWeighing || w.stir(60) {
		t.Errorf("after much news: %+v", w)
	}
}
