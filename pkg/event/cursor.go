package event

import (
	"bytes"
	"iter"
	"slices"
	"strconv"
	"unicode/utf8"
)

// cursor reads the plainest JSON: text without escapes, and objects whose names are known. At
// anything else it is lost for good, and what it returns means nothing.
type cursor struct {
	text []byte
	at   int
	lost bool
}

func (c *cursor) require(holds bool) { c.lost = c.lost || !holds }

// peek skips blanks and returns the next byte, or zero at the end.
func (c *cursor) peek() byte {
	for ; c.at < len(c.text); c.at++ {
		if next := c.text[c.at]; next > ' ' || next != ' ' && next != '\n' && next != '\t' && next != '\r' {
			return next
		}
	}
	return 0
}

// take passes a mark if it comes next.
func (c *cursor) take(mark byte) bool {
	if c.peek() != mark {
		return false
	}
	c.at++
	return true
}

// done reports whether all the text was read.
func (c *cursor) done() bool { return c.peek() == 0 && c.at == len(c.text) && !c.lost }

// members yields the names of an object, each at most once, for the caller to read their values.
func (c *cursor) members(known []string) iter.Seq[string] {
	return func(yield func(string) bool) {
		c.require(c.take('{'))
		for seen, more := 0, true; more; more = c.take(',') {
			name := c.quoted()
			i := slices.IndexFunc(known, func(candidate string) bool { return candidate == string(name) })
			if c.require(i >= 0 && seen&(1<<i) == 0 && c.take(':')); c.lost || !yield(known[i]) {
				return
			}
			seen |= 1 << i
		}
		c.require(c.take('}'))
	}
}

// quoted reads text that holds no escape.
func (c *cursor) quoted() []byte {
	c.require(c.take('"'))
	rest, high := c.text[c.at:], byte(0)
	for i, b := range rest {
		if b == '"' {
			c.require(high < utf8.RuneSelf || utf8.Valid(rest[:i]))
			c.at += i + 1
			return rest[:i]
		}
		if high |= b; b < ' ' || b == '\\' {
			break
		}
	}
	c.lost = true
	return nil
}

// decimal reads a number without an exponent.
func (c *cursor) decimal() []byte {
	c.peek()
	start := c.at
	c.take('-')
	whole := c.digits()
	c.require(len(whole) == 1 || len(whole) > 1 && whole[0] != '0')
	if c.at < len(c.text) && c.text[c.at] == '.' {
		c.at++
		c.require(len(c.digits()) > 0)
	}
	return c.text[start:c.at]
}

func (c *cursor) digits() []byte {
	start := c.at
	for c.at < len(c.text) && c.text[c.at]-'0' < 10 {
		c.at++
	}
	return c.text[start:c.at]
}

func (c *cursor) float() float64 {
	value, err := strconv.ParseFloat(string(c.decimal()), 64)
	c.require(err == nil)
	return value
}

func (c *cursor) integer(bits int) int64 {
	value, err := strconv.ParseInt(string(c.decimal()), 10, bits)
	c.require(err == nil)
	return value
}

// shape is the outline of an object or a list.
type shape struct {
	text    []byte
	entries int // or 1, if it is empty
	depth   int
}

// outline passes an object or a list by its brackets alone, and does not check what is between them.
func (c *cursor) outline() shape {
	first := c.peek()
	c.require(first == '{' || first == '[')
	s, depth := shape{entries: 1}, 0
	for i := c.at; i < len(c.text) && !c.lost; i++ {
		switch c.text[i] {
		case '"':
			i = closingQuote(c.text, i)
		case ',':
			if depth == 1 {
				s.entries++
			}
		case '{', '[':
			depth++
			s.depth = max(s.depth, depth)
		case '}', ']':
			if depth--; depth == 0 {
				s.text, c.at = c.text[c.at:i+1], i+1
				return s
			}
		}
	}
	c.lost = true
	return s
}

func closingQuote(text []byte, opening int) int {
	at := opening + 1
	for ; at < len(text) && text[at] != '"'; at++ {
		if text[at] == '\\' {
			at++
		}
	}
	return at
}

// valueAhead returns a cursor at the value that follows a name or a comma.
func valueAhead(unread []byte) cursor { return cursor{text: bytes.TrimLeft(unread, ":, \n\t\r")} }
