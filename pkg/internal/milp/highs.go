package milp

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

type highs struct{}

func (highs) name() string { return "HiGHS" }

func (highs) prepare(dir string, m *Model, options Options, seconds float64) ([]string, error) {
	const optionsFile = "options.txt"
	// By default it calls a solution optimal that is a ten-thousandth above the bound.
	settings := fmt.Sprintf("time_limit = %.3f\nmip_rel_gap = 0\nmip_abs_gap = %v\nthreads = 1\n", seconds, options.Gap)
	arguments := []string{"--model_file", modelFile, "--options_file", optionsFile, "--solution_file", solutionFile}
	if w := options.Warm; w != nil {
		if arguments = append(arguments, "--write_basis_file", lastBasisFile); w.basis != nil {
			arguments = append(arguments, "--read_basis_file", firstBasisFile)
		}
	}
	if options.Start != nil && !options.Relax {
		start := fmt.Appendf(nil, "Model status\nUnknown\n\n# Primal solution values\nFeasible\nObjective %v\n# Columns %d\n", m.Cost(options.Start), len(m.vars))
		for i, value := range options.Start {
			start = fmt.Appendf(start, "x%d %v\n", i, value)
		}
		if err := os.WriteFile(filepath.Join(dir, startFile), start, 0o600); err != nil {
			return nil, err
		}
		arguments = append(arguments, "--read_solution_file", startFile)
	}
	return arguments, os.WriteFile(filepath.Join(dir, optionsFile), []byte(settings), 0o600)
}

// The bound is only in the log's closing report, to twelve digits.
var highsBound = regexp.MustCompile(`(?m)^\s*Dual bound\s+(\S+)`)

func (highs) read(solution, log string, vars int) (Result, error) {
	r := Result{Bound: lastNumber(highsBound, log)}
	r.Bound -= 1e-11 * math.Abs(r.Bound)
	_, status, _ := strings.Cut(solution, "Model status\n")
	switch status, _, _ = strings.Cut(status, "\n"); status {
	case "Optimal":
		r.Status = Optimal
	case "Infeasible":
		return Result{Status: Infeasible}, nil
	case "Time limit reached", "Interrupted by user":
	default:
		return r, fmt.Errorf("it ended with the status %.60q", status)
	}
	_, primal, _ := strings.Cut(solution, "# Primal solution values\n")
	if !strings.HasPrefix(primal, "Feasible") {
		return r, nil
	}
	_, columns, _ := strings.Cut(primal, "# Columns ")
	lines := strings.SplitN(columns, "\n", vars+2)
	if len(lines) <= vars {
		return r, fmt.Errorf("its answer has fewer than %d values", vars)
	}
	r.Values = make([]float64, vars)
	for _, line := range lines[1 : vars+1] {
		name, number, _ := strings.Cut(line, " ")
		if err := setValue(r.Values, name, number); err != nil {
			return r, err
		}
	}
	return r, nil
}
