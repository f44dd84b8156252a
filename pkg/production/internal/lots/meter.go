package lots

// meter counts the work of one thread, and yields after about each millisecond of it. A nil one does nothing.
type meter struct {
	yield func()
	work  int
}

// spend counts some turns of an inner loop, each of which takes a few nanoseconds.
func (m *meter) spend(turns int) {
	if m == nil {
		return
	}
	if m.work += turns; m.work >= 250_000 {
		m.work = 0
		m.yield()
	}
}
