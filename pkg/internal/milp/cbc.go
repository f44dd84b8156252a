package milp

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

type cbc struct{}

func (cbc) name() string { return "CBC" }

// prepare lists commands, which CBC carries out in turn. Left alone it counts processor time, and takes
// only improvements of some size.
func (cbc) prepare(dir string, _ *Model, options Options, seconds float64) ([]string, error) {
	arguments := []string{
		modelFile, "-timeMode", "elapsed", "-seconds", fmt.Sprintf("%.3f", seconds),
		"-ratioGap", "0", "-allowableGap", fmt.Sprint(options.Gap), "-increment", fmt.Sprint(max(options.Gap, 1e-7)),
	}
	if w := options.Warm; w != nil {
		if w.basis != nil { // which is of the whole model, not of what presolve leaves
			arguments = append(arguments, "-presolve", "off", "-basisIn", firstBasisFile)
		}
		return append(arguments, "-dualSimplex", "-basisOut", lastBasisFile, "-solution", solutionFile), nil
	}
	if options.Start != nil && !options.Relax {
		var start []byte
		for i, value := range options.Start {
			start = fmt.Appendf(start, "%d x%d %v\n", i, i, value)
		}
		if err := os.WriteFile(filepath.Join(dir, startFile), start, 0o600); err != nil {
			return nil, err
		}
		// Its presolve mistakes the columns of a start for others.
		arguments = append(arguments, "-preprocess", "off", "-mipStart", startFile)
	}
	return append(arguments, "-solve", "-solution", solutionFile), nil
}

// The bound is only in the log, rounded to three decimals.
var cbcBound = regexp.MustCompile(`(?m)^Lower bound:\s+(\S+)`)

func (cbc) read(solution, log string, vars int) (Result, error) {
	r := Result{Bound: lastNumber(cbcBound, log) - 0.0005}
	status, lines, _ := strings.Cut(solution, "\n")
	switch {
	case strings.HasPrefix(status, "Optimal"):
		r.Status = Optimal
	case strings.HasPrefix(status, "Infeasible"), strings.HasPrefix(status, "Integer infeasible"):
		return Result{Status: Infeasible}, nil
	case !strings.HasPrefix(status, "Stopped"):
		return r, fmt.Errorf("it ended with the status %.60q", status)
	case strings.Contains(status, "no integer solution"):
		return r, nil
	}
	// It lists only what is not zero: the index, the name, the value and the reduced cost.
	r.Values = make([]float64, vars)
	for line := range strings.Lines(lines) {
		fields := strings.Fields(strings.TrimPrefix(line, "**")) // which marks a value out of its limits
		if len(fields) < 3 {
			return r, fmt.Errorf("its answer has the line %.60q", line)
		}
		if err := setValue(r.Values, fields[1], fields[2]); err != nil {
			return r, err
		}
	}
	return r, nil
}
