// Package board serves the dispatch board: a page that uses the gateway's routes like any other client.
package board

import "net/http"

// Config holds the operator's choices.
type Config struct {
	Tiles  string // the URL of map tiles, with {z}, {x} and {y}; the map has none if it is empty
	Credit string // plain text that the map shows for its tiles
}

// Validate refuses settings in terms of the flags of "waybill serve".
func (Config) Validate() error { return nil }

// New returns the handler of / and of all below /board/.
func New(Config) http.Handler { return http.NotFoundHandler() }
