package classic

import "slices"

// Part returns the problem of some routes' customers, with the vehicles that the other routes leave. With
// it come those routes in its terms, and a function that puts its plans back into the whole's.
func (p *Problem) Part(routes, others Plan) (part *Problem, plan Plan, whole func(Plan) Plan) {
	part = new(*p)
	part.Customers, part.Types = slices.Clone(p.Customers[:1]), slices.Clone(p.Types)
	for _, r := range others {
		part.Types[r.Type].Count--
	}
	nodes := []int{Depot}
	plan = renumber(routes, func(customer int) int {
		if !slices.Contains(nodes, customer) {
			nodes, part.Customers = append(nodes, customer), append(part.Customers, p.Customers[customer])
		}
		return slices.Index(nodes, customer)
	})
	return part, plan, func(found Plan) Plan { return renumber(found, func(customer int) int { return nodes[customer] }) }
}

func renumber(plan Plan, node func(int) int) Plan {
	plan = slices.Clone(plan)
	for r := range plan {
		plan[r].Trips = slices.Clone(plan[r].Trips)
		for t, trip := range plan[r].Trips {
			plan[r].Trips[t] = slices.Clone(trip)
			for at, v := range trip {
				plan[r].Trips[t][at].Customer = node(v.Customer)
			}
		}
	}
	return plan
}
