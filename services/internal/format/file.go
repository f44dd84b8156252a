package format

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"regexp"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/vroom"
)

// File is a problem, with what is needed to read and write plans in the terms of its file.
type File struct {
	Problem *model.Problem
	Start   *model.Plan // that the file itself gives for a search to start from; nil if none
	Notes   []string    // what the user should know of how the file was read

	vroom     *vroom.File
	benchmark bool           // VRPLIB or Solomon
	rounding  model.Rounding // empty unless a benchmark's distances come from coordinates
}

var (
	vrplibMark  = regexp.MustCompile(`(?im)^\s*(NAME\s*:|DIMENSION\b|\w+_SECTION\b)`)
	solomonMark = regexp.MustCompile(`(?im)^\s*(VEHICLE|CUSTOMER)\s*$`)
	wrapperMark = regexp.MustCompile("^\\s*(//|/\\*|```)")
)

// Options say what a file leaves open.
type Options struct {
	Rounding model.Rounding // of a benchmark's distances; if empty, as is usual for its type
	Split    bool           // lets every order be split that does not say how
	// Roads may fill in a valid scenario's travel from a road map. It is nil if there is none.
	Roads func(*model.Scenario) error
}

var benchmarkMark = regexp.MustCompile(`(?m)^\s*(\w+_SECTION\s*$|DIMENSION\s*:|NUMBER\s+CAPACITY\s*$|Route\s*#)`)

// IsBenchmark tells a VRPLIB or Solomon file from a spreadsheet, since both may have tabs and commas.
func IsBenchmark(data []byte) bool {
	start := data[:min(len(data), 16<<10)]
	return benchmarkMark.Match(bytes.ReplaceAll(bytes.ReplaceAll(start, []byte{0}, nil), []byte("\r"), []byte("\n"))) // in any encoding
}

// FromScenario returns the file of a scenario, however that was read.
func FromScenario(scenario model.Scenario, options Options) (*File, error) {
	for i := range scenario.Orders {
		if order := &scenario.Orders[i]; options.Split && order.Split == nil {
			order.Split = &model.Split{}
		}
	}
	switch source := scenario.Region.Travel.Source; {
	case options.Roads != nil && source == model.Measured:
		return nil, errors.New("--osrm cannot be used with measured travel")
	case options.Roads != nil:
		if err := scenario.Validate(); err != nil {
			return nil, err
		}
		if err := options.Roads(&scenario); err != nil {
			return nil, err
		}
	case source == model.OSRM && len(scenario.Travel) == 0:
		return nil, &model.FieldError{Field: "region.travel.source", Reason: "is osrm, so --osrm must name a server"}
	}
	p, err := scenario.Problem()
	file := &File{Problem: p}
	if method := scenario.Region.Method; method != "" && method != model.Search {
		file.Notes = []string{"region.method is for a live region; here --method chooses"}
	}
	return file, err
}

// Read reads a problem file, a VROOM file, a VRPLIB file or a Solomon file.
func Read(data []byte, options Options) (*File, error) {
	text, err := content(data)
	if err != nil {
		return nil, err
	}
	var in *instance
	switch {
	case isJSON(text) && isVROOM(text):
		return readVROOM(text, options)
	case isJSON(text) && options.Rounding != "":
		return nil, errors.New("--round applies to VRPLIB and Solomon files only, and this is a problem file")
	case isJSON(text):
		return readScenario(text, options)
	case options.Roads != nil:
		err = errors.New("--osrm needs a problem file, a spreadsheet or a VROOM file")
	case vrplibMark.Match(text):
		in, err = readVRPLIB(rowsOf(text))
	case solomonMark.Match(text):
		in, err = readSolomon(rowsOf(text))
	case routeMark.Match(text):
		err = errors.New("this is a VRPLIB solution, not a problem")
	default:
		err = errors.New("not a problem file (JSON), a spreadsheet, a VROOM file, a VRPLIB file or a Solomon file")
	}
	if err != nil {
		return nil, err
	}
	in.split = in.split || options.Split
	if err := in.validate(); err != nil {
		return nil, err
	}
	f := &File{benchmark: true}
	if in.weights == nil {
		f.rounding = cmp.Or(options.Rounding, in.usualRounding)
	}
	f.Problem = in.problem(f.rounding)
	return f, nil
}

// ReadPlan reads a plan in JSON or, for a benchmark, a VRPLIB solution. It does not verify it.
func (f *File) ReadPlan(data []byte) (*model.Plan, error) {
	text, err := content(data)
	switch {
	case err != nil:
		return nil, err
	case isJSON(text):
		return readJSONPlan(text, f.Problem)
	case !routeMark.Match(text):
		return nil, errors.New(`not a plan in JSON, nor a VRPLIB solution with lines such as "Route #1: 4 2 7"`)
	case !f.benchmark:
		return nil, errors.New("a VRPLIB solution needs a VRPLIB or Solomon file; give the plan in JSON")
	default:
		return readSolution(f.Problem, rowsOf(text))
	}
}

// maxFileBytes leaves room for a full matrix of 8,000 nodes.
const maxFileBytes = 512 << 20

// ErrTooLarge reports a file past the limit.
var ErrTooLarge = errors.New("the file is larger than the limit")

// ReadAll reads a user's file, and refuses one that is too large or has no end.
func ReadAll(file io.Reader) ([]byte, error) { return readUpTo(file, maxFileBytes) }

func readUpTo(file io.Reader, most int) ([]byte, error) {
	data, err := io.ReadAll(io.LimitReader(file, int64(most)+1))
	if len(data) > most {
		return nil, fmt.Errorf("%w of %d MiB", ErrTooLarge, most>>20)
	}
	return data, err
}

func content(data []byte) ([]byte, error) {
	text, err := Text(data)
	if err != nil {
		return nil, err
	}
	// DOS tools end a file with Ctrl-Z.
	if text = bytes.TrimRight(text, "\x1a \t\n"); len(text) == 0 {
		return nil, errors.New("the file is empty")
	}
	if at := wrapperMark.FindSubmatchIndex(text); at != nil {
		return nil, faultAt(lineOf(text, at[2]), "JSON has no comments or code fences; remove what starts with %s", text[at[2]:at[3]])
	}
	return text, nil
}

func isJSON(text []byte) bool {
	text = bytes.TrimSpace(text)
	return bytes.HasPrefix(text, []byte("{")) || bytes.HasPrefix(text, []byte("["))
}

func unsupported(line int, name, what string) error {
	return faultAt(line, "%s cannot be used: this version does not support %s", name, what)
}

func faultAt(line int, format string, args ...any) error {
	return fmt.Errorf("line %d: %w", line, fmt.Errorf(format, args...))
}
