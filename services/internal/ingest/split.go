package ingest

import (
	"bytes"
	"errors"
	"math"
	"strings"

	"github.com/go-json-experiment/json/jsontext"
)

// Piece is the text of one would-be event.
type Piece struct {
	Line int // where it begins, from 1
	Text []byte
}

const blanks = " \t\r"

var byteOrderMark = []byte("\ufeff")

// Split cuts a body into events: one or several objects, on a line each or pretty-printed, or arrays
// of them. What is not JSON becomes a piece too, for [event.Parse] to refuse, and takes no more with
// it than its line or, if it is pretty-printed, its block. The pieces point into body.
func Split(body []byte) []Piece {
	pieces, _ := SplitAtMost(body, math.MaxInt)
	return pieces
}

// SplitAtMost is [Split] for a body that may hold only so many events. If it holds more, that is
// found without reading the rest, and only the first pieces are returned.
func SplitAtMost(body []byte, most int) (pieces []Piece, more bool) {
	s := splitter{body: bytes.TrimPrefix(body, byteOrderMark), line: 1, most: most}
	for at := s.skip(0, blanks+"\n"); at < len(s.body) && !s.full(0); at = s.skip(at, blanks+"\n") {
		at = s.cut(at)
	}
	if s.unclosed != nil && !s.damaged {
		s.pieces = append(s.pieces, *s.unclosed) // the body was cut short between two events
	}
	return s.pieces[:min(len(s.pieces), most)], s.full(0)
}

type splitter struct {
	body    []byte
	decoder jsontext.Decoder
	pieces  []Piece
	most    int

	line, counted int // the line of the last piece, and its offset

	// doubted is how far a failed reading got. Within that, a reading stays in its block, so that
	// thousands of opening brackets do not take quadratic time.
	doubted int
	// overread is how far blocks reached past what was taken from them. Once that is many times the
	// body, which only contrived indentation brings about, a block is one line.
	overread int

	unclosed *Piece // the opening of a broken array whose elements are being salvaged
	damaged  bool   // whether one of its elements has been found broken
}

type span struct{ from, to int }

// full reports whether some more pieces would be too many.
func (s *splitter) full(more int) bool { return len(s.pieces)+more > s.most }

// cut takes what begins a line at start, and returns where it ends.
func (s *splitter) cut(start int) int {
	if bytes.HasPrefix(s.body[start:], byteOrderMark) { // files were joined
		return start + len(byteOrderMark)
	}
	spans, end, ok := s.values(start)
	if !ok && s.body[start] == '[' && s.unclosed == nil {
		s.unclosed, s.damaged = &Piece{s.lineOf(start), s.body[start : start+1]}, false
		if spans, end, ok = s.values(start + 1); !ok && bytes.HasSuffix(s.trimmed(start, s.lineEnd(start)), []byte("]")) {
			s.unclosed = nil
		}
	}
	if !ok {
		end, s.damaged = s.blockEnd(start), true
		spans = []span{{start, start + len(s.trimmed(start, end))}}
	}
	for _, found := range spans {
		s.pieces = append(s.pieces, Piece{s.lineOf(found.from), s.body[found.from:found.to:found.to]})
	}
	return end
}

// values reads objects and arrays until one is the last on its line. It is all or nothing: an event
// with a brace too many would otherwise pass without the fields after it, its region perhaps.
func (s *splitter) values(at int) (spans []span, end int, ok bool) {
	text, closed, doubtful := s.body, false, at < s.doubted
	if doubtful {
		text = s.body[:s.blockEnd(at)]
	}
	for at = s.skip(at, blanks); at < len(text) && text[at] != '\n' && !s.full(len(spans)); at = s.skip(at, blanks+",") {
		switch first := text[at]; {
		case first == ']' && s.unclosed != nil && !closed:
			at, closed = at+1, true
		case first == '{' || first == '[':
			s.decoder.Reset(bytes.NewBuffer(text[at:]), jsontext.AllowDuplicateNames(true), jsontext.AllowInvalidUTF8(true))
			more, err := s.read(at)
			if err != nil {
				s.doubt(at, len(text), err)
				return nil, 0, false
			}
			spans, at = append(spans, more...), at+int(s.decoder.InputOffset())
		default:
			s.doubted = max(s.doubted, at)
			return nil, 0, false
		}
	}
	if closed {
		s.unclosed = nil
	}
	if doubtful {
		s.overread += max(len(text)-at, 0)
	}
	return spans, at, true
}

// read reads the object, or the elements of the array, that the decoder has before it at base.
func (s *splitter) read(base int) (spans []span, err error) {
	element := func() error {
		value, err := s.decoder.ReadValue()
		end := base + int(s.decoder.InputOffset())
		spans = append(spans, span{end - len(value), end})
		return err
	}
	if s.body[base] == '{' {
		err = element()
		return spans, err
	}
	for _, err = s.decoder.ReadToken(); err == nil && s.decoder.PeekKind() != ']'; {
		if err = element(); err == nil && s.full(len(spans)) {
			return spans, nil
		}
	}
	if err == nil {
		_, err = s.decoder.ReadToken()
	}
	return spans, err
}

func (s *splitter) doubt(base, limit int, err error) {
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		limit = base + int(syntax.ByteOffset)
	}
	s.doubted = max(s.doubted, limit)
}

// blockEnd returns the end of the line at start, or of the last line that carries it on as the
// lines of a pretty-printed object do.
func (s *splitter) blockEnd(start int) int {
	end := s.lineEnd(start)
	if start == end || s.body[start] != '{' || s.overread > 8*len(s.body) {
		return end
	}
	indent := start - (bytes.LastIndexByte(s.body[:start], '\n') + 1)
	for opening := end; end < len(s.body); {
		next := s.skip(end, blanks+"\n")
		if next == len(s.body) {
			break
		}
		deeper := next-(bytes.LastIndexByte(s.body[:next], '\n')+1) > indent
		switch first := s.body[next]; {
		case first == '}' && !deeper:
			return s.lineEnd(next)
		case first == '"', deeper && (first != '{' || end > opening):
			end = s.lineEnd(next)
		default:
			return end
		}
	}
	return end
}

func (s *splitter) skip(at int, set string) int {
	for at < len(s.body) && strings.IndexByte(set, s.body[at]) >= 0 {
		at++
	}
	return at
}

func (s *splitter) lineEnd(at int) int {
	if length := bytes.IndexByte(s.body[at:], '\n'); length >= 0 {
		return at + length
	}
	return len(s.body)
}

func (s *splitter) trimmed(from, to int) []byte { return bytes.TrimRight(s.body[from:to], blanks) }

// lineOf returns the line of an offset that is not before the last one asked for.
func (s *splitter) lineOf(at int) int {
	s.line += bytes.Count(s.body[s.counted:at], []byte("\n"))
	s.counted = at
	return s.line
}
