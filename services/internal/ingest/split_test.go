package ingest

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestSplit(t *testing.T) {
	for name, c := range map[string]struct {
		body string
		want []string // line:text
	}{
		"nothing":        {" \n\r\n", nil},
		"an empty array": {"[ ]", nil},
		"one":            {`{"a":1}`, []string{`1:{"a":1}`}},
		"lines from Windows": {"\ufeff{\"a\":1}\r\n\r\n{\"b\":2}\r\n\ufeff{\"c\":3}",
			[]string{`1:{"a":1}`, `3:{"b":2}`, `4:{"c":3}`}},
		"side by side":    {`{"a":1}{"b":2} {"c":3},`, []string{`1:{"a":1}`, `1:{"b":2}`, `1:{"c":3}`}},
		"pretty-printed":  {"{\n \"a\": 1\n}\n{\n \"b\": 2\n}", []string{"1:{\n \"a\": 1\n}", "4:{\n \"b\": 2\n}"}},
		"an array":        {"[{\"a\":1},\n 7, {\"b\":[]}]\n", []string{`1:{"a":1}`, `2:7`, `2:{"b":[]}`}},
		"an array a line": {"[{\"a\":1}]\n[{\"b\":2}]", []string{`1:{"a":1}`, `2:{"b":2}`}},
		"faults that are for Parse to find": {"[{\"a\":1,\"a\":2},{\"b\":\"\xe9\"}]",
			[]string{`1:{"a":1,"a":2}`, "1:{\"b\":\"\xe9\"}"}},

		"a line cut short": {"{\"a\":1}\n{\"b\":\n{\"c\":3}\n{\"d\":4}",
			[]string{`1:{"a":1}`, `2:{"b":`, `3:{"c":3}`, `4:{"d":4}`}},
		"a line cut short before an indented one": {"{\"b\":[\n  {\"c\":3}", []string{`1:{"b":[`, `2:{"c":3}`}},
		"words": {"id,kg\r\n7\n{\"a\":1}", []string{`1:id,kg`, `2:7`, `3:{"a":1}`}},
		"a brace too many": {`{"data":{}}, "region":"north"}` + "\n{}",
			[]string{`1:{"data":{}}, "region":"north"}`, `2:{}`}},
		"a broken block": {"{\n \"a\": [\n  {\"x\":1}\n ],\n}\n{\n \"b\": 2\n}",
			[]string{"1:{\n \"a\": [\n  {\"x\":1}\n ],\n}", "6:{\n \"b\": 2\n}"}},
		"a block left open": {"{\n \"a\":\n{\n \"b\": 2\n}", []string{"1:{\n \"a\":", "3:{\n \"b\": 2\n}"}},
		"an array with a broken line": {"[\n {\"a\":1},\n {\"b\" 2},\n {\"c\":3}\n]",
			[]string{`2:{"a":1}`, `3:{"b" 2},`, `4:{"c":3}`}},
		"an array with a broken block": {"[\n {\n  \"a\": x\n },\n {\n  \"b\": 2\n }\n]",
			[]string{"2:{\n  \"a\": x\n },", "5:{\n  \"b\": 2\n }"}},
		"a broken array on a line": {"[{\"a\":1},{\"b\"}]\n{}", []string{`1:[{"a":1},{"b"}]`, `2:{}`}},
		"an array cut short":       {"[\n{\"a\":1},\n{\"b\":2},", []string{`2:{"a":1}`, `3:{"b":2}`, `1:[`}},
	} {
		t.Run(name, func(t *testing.T) {
			var got []string
			for _, piece := range Split([]byte(c.body)) {
				got = append(got, fmt.Sprintf("%d:%s", piece.Line, piece.Text))
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("got  %q\nwant %q", got, c.want)
			}
		})
	}
}

func TestALineCutAnywhereCostsOnlyItself(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		lines := make([]string, rapid.IntRange(1, 8).Draw(t, "lines"))
		for i := range lines {
			lines[i] = fmt.Sprintf(`{"id": "%d", "data": {"windows": [{"end": "}"}], "kg": 1.5}}`, i)
			if rapid.Bool().Draw(t, "broken") {
				lines[i] = strings.TrimSpace(lines[i][:rapid.IntRange(1, len(lines[i])-1).Draw(t, "length")])
			}
		}
		var got []string
		for _, piece := range Split([]byte(strings.Join(lines, "\n"))) {
			got = append(got, string(piece.Text))
		}
		if !slices.Equal(got, lines) {
			t.Fatalf("got  %q\nwant %q", got, lines)
		}
	})
}

// Read from each line to the decoder's limit of depth, these would take hours.
func TestEndlessNestingIsReadOnce(t *testing.T) {
	for _, line := range []string{"[\n", "{\"a\":\n", "[{\"a\":\n"} {
		if got := len(Split(bytes.Repeat([]byte(line), 200_000))); got < 199_999 {
			t.Errorf("%q: %d pieces", line, got)
		}
	}
}

// Each of these objects seems to begin a block that reaches the end of the body.
func TestRisingIndentationIsReadOnce(t *testing.T) {
	body := []byte("[\n")
	for depth := range 2000 {
		body = append(append(body, bytes.Repeat([]byte(" "), depth)...), "{},\n\"a\",\n"...)
	}
	body = append(body, bytes.Repeat([]byte("\"a\",\n"), 200_000)...)
	if got := len(Split(body)); got != 204_000 {
		t.Errorf("got %d pieces", got)
	}
}

func TestSplittingStopsAtALimit(t *testing.T) {
	for _, body := range []string{strings.Repeat("1\n", 1<<24), "[" + strings.Repeat("1,", 1<<24) + "1]", strings.Repeat("{}", 1<<24), "{}\n{}\n[{},{}]"} {
		if pieces, more := SplitAtMost([]byte(body), 3); len(pieces) != 3 || !more {
			t.Errorf("%.20q gives %d pieces, more: %v", body, len(pieces), more)
		}
	}
}
