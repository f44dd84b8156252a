package format

import (
	"fmt"
	"strings"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/pkg/verify"
)

// Check returns the summary of a valid proposal, or else its faults.
func (f *File) Check(proposal *Proposal) (summary string, faults []string) {
	if proposal.answer != nil {
		answer, errs := proposal.answer.Check()
		for _, err := range errs {
			faults = append(faults, err.Error())
		}
		s := &answer.Summary
		return fmt.Sprintf("Cost %d: %s, %d s of travel, %d unassigned", s.Cost, Count(s.Routes, "route"), s.Duration, s.Unassigned), faults
	}
	plan := proposal.Plan
	if faults = planFaults(f.Problem, plan); len(faults) > 0 {
		return "", faults
	}
	if f.vroom != nil {
		plan = f.vroom.WithDistances(plan)
	}
	return f.Summary(plan), nil
}

func planFaults(p *model.Problem, plan *model.Plan) []string {
	p.Region = plan.Region // a file does not name its region
	var faults []string
	if err := verify.Plan(p, plan); err != nil {
		faults = strings.Split(err.Error(), "\n")
	}
	if plan.Hash != "" {
		if hash, err := plan.ComputeHash(); err != nil || hash != plan.Hash {
			faults = append(faults, fmt.Sprintf("the hash is %s, but the content gives %s: the plan was changed", plan.Hash, hash))
		}
	}
	for i, fault := range faults {
		faults[i] = Printable(fault)
	}
	return faults
}
