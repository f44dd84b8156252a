package sizing

// pace calls Options.Yield about every millisecond. It counts work, in units of about one move tried.
type pace struct {
	yield func()
	work  int
}

func (p *pace) spend(work int) {
	const perMillisecond = 6000
	if p.work += work; p.work >= perMillisecond && p.yield != nil {
		p.work = 0
		p.yield()
	}
}
