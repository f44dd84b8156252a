package format

import (
	"errors"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
)

// solomonHeadings start the lines of text that a Solomon file has below its name.
var solomonHeadings = []string{"VEHICLE", "NUMBER", "CUSTOMER", "CUST", "CUST."}

// readSolomon reads a name, the fleet's size and capacity, and a row for each node from the depot on.
func readSolomon(rows []row) (*instance, error) {
	first := slices.IndexFunc(rows, func(r row) bool { return slices.Contains(solomonHeadings, r.key()) })
	var numbers []row
	for _, r := range rows[max(first, 0):] {
		if key := r.key(); key == "" {
			numbers = append(numbers, r)
		} else if !slices.Contains(solomonHeadings, key) {
			return nil, faultAt(r.line, "%.40q is no part of a Solomon file", r.words[0])
		}
	}
	if len(numbers) < 2 {
		return nil, errors.New("a Solomon file needs the fleet under VEHICLE and the depot under CUSTOMER")
	}
	var s scanner
	in := &instance{depots: 1, usualRounding: model.RoundTrunc1}
	if fleet := numbers[0]; s.holds(fleet, 2, "the row under VEHICLE") {
		t := plainTruck
		t.capacity = s.load(fleet, 1, "CAPACITY")
		in.fleet = slices.Repeat([]truck{t}, s.whole(fleet, 0, "NUMBER", 1, maxNodes))
	}
	for i, r := range numbers[1:] {
		if !s.holds(r, 7, "a customer's row") {
			break
		}
		if number := s.whole(r, 0, "the customer's number", 0, maxNodes); number != i {
			s.fail(r.line, "customer %d stands where %d should: they count from 0, which is the depot", number, i)
		}
		in.nodes = append(in.nodes, node{
			line:     r.line,
			location: s.point(r, 1),
			demand:   s.load(r, 3, "the demand"),
			window:   s.window(r, 4),
			service:  model.Duration(s.thousandths(r, 6, "the service time", maxService)),
		})
	}
	return in, s.err
}
