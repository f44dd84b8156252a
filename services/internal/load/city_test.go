package load

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// city makes up the endless traffic of one region. Each van in turn loads the oldest orders, delivers
// them one by one and comes back, while new orders arrive at the same rate.
type city struct {
	name          string
	draw          *rand.Rand
	events, turns int
	ordered       int // orders are numbered, and those from loaded on are at the depot
	loaded        int
	vans          []van
}

type van struct {
	stage int // 0 at the depot; then two for each stop, one of which brings a new order
	first int // of its orders
}

const (
	vans, stopsPerTrip = 20, 10
	waitingOrders      = 50
	// A trip's stops and new orders, its departure and its return.
	eventsPerTrip = 2*stopsPerTrip + 2
)

func newCity(name string, seed int) *city {
	return &city{name: name, draw: rand.New(rand.NewPCG(uint64(seed), 1)), vans: make([]van, vans)}
}

func (c *city) event(kind, data string, args ...any) []byte {
	c.events++
	text := fmt.Appendf(make([]byte, 0, 256), `{"id":"e-%d","source":"load","region":%q,"type":%q,"data":`, c.events, c.name, kind)
	return append(fmt.Appendf(text, data, args...), '}')
}

func (c *city) location() string {
	return fmt.Sprintf(`{"lat":4.%05d,"lon":-74.%05d}`, 55000+c.draw.IntN(20000), c.draw.IntN(20000))
}

func (c *city) order() []byte {
	c.ordered++
	return c.event("order.upserted", `{"id":"SO-%d","location":%s,"quantity":{"kg":%d},"service_s":300}`, c.ordered-1, c.location(), 20+c.draw.IntN(80))
}

func (c *city) depot() []byte {
	return c.event("depot.upserted", `{"id":"hub","location":{"lat":4.65,"lon":-74.1}}`)
}

// opening ends with the vans spread over the stages of their trips.
func (c *city) opening() [][]byte {
	events := [][]byte{c.depot(), c.event("vehicle.upserted", `{"id":"van","count":%d,"depot":"hub","capacity":{"kg":1000},"max_trips":5}`, vans)}
	for range waitingOrders + vans*stopsPerTrip/2 {
		events = append(events, c.order())
	}
	for number := range c.vans {
		for range number * eventsPerTrip / vans {
			events = append(events, c.advance(number))
		}
	}
	return events
}

// next returns a position nine times in ten, and tells whether the event is about a vehicle.
func (c *city) next() (event []byte, ofVehicle bool) {
	if c.turns++; c.turns%10 != 0 {
		return c.event("vehicle.located", `{"vehicle":"van-%d","location":%s}`, 1+c.draw.IntN(vans), c.location()), true
	}
	before := c.ordered
	event = c.advance(c.turns / 10 % vans)
	return event, c.ordered == before
}

func (c *city) advance(number int) []byte {
	v := &c.vans[number]
	stage := v.stage
	switch v.stage = (stage + 1) % eventsPerTrip; {
	case stage == 0:
		load := make([]string, stopsPerTrip)
		for i := range load {
			load[i] = fmt.Sprintf(`{"order":"SO-%d"}`, c.loaded+i)
		}
		v.first, c.loaded = c.loaded, c.loaded+stopsPerTrip
		return c.event("vehicle.departed", `{"vehicle":"van-%d","load":[%s]}`, number+1, strings.Join(load, ","))
	case v.stage == 0:
		return c.event("vehicle.returned", `{"vehicle":"van-%d"}`, number+1)
	case stage%2 == 0:
		return c.event("stop.completed", `{"vehicle":"van-%d","order":"SO-%d"}`, number+1, v.first+stage/2-1)
	default:
		return c.order()
	}
}
