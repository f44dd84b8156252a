package board

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"slices"
	"strings"
)

// Config holds the operator's choices.
type Config struct {
	Tiles  string // the URL of map tiles, with {z}, {x} and {y}; the map has none if it is empty
	Credit string // plain text that the map shows for its tiles
}

var (
	placeholder = regexp.MustCompile(`\{[^{}]*\}`)
	// plainHost is all that a Content-Security-Policy can name, and nothing that would end its directive.
	plainHost = regexp.MustCompile(`^[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*(:[0-9]+)?$`)
)

// Validate refuses settings in terms of the flags of "waybill serve".
func (c Config) Validate() error {
	if c.Tiles == "" && c.Credit != "" {
		return errors.New("--tiles-credit needs --tiles")
	}
	_, err := c.tileOrigins()
	return err
}

// tileOrigins returns where tiles come from. Its errors do not repeat the URL, which may hold a key.
func (c Config) tileOrigins() (origins []string, err error) {
	if c.Tiles == "" {
		return nil, nil
	}
	names := placeholder.FindAllString(strings.ReplaceAll(c.Tiles, "{-y}", "{y}"), -1)
	for _, name := range names {
		if !slices.Contains([]string{"{z}", "{x}", "{y}", "{s}", "{r}"}, name) {
			return nil, fmt.Errorf("--tiles has %.40s, but only {z}, {x}, {y}, {-y}, {s} and {r} are filled in", name)
		}
	}
	for _, name := range []string{"{z}", "{x}", "{y}"} {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("--tiles lacks %s, as in https://tiles.example.com/{z}/{x}/{y}.png", name)
		}
	}
	for _, subdomain := range []string{"a", "b", "c"} { // as the map fills in {s}
		address, err := url.Parse(strings.ReplaceAll(c.Tiles, "{s}", subdomain))
		switch {
		case err != nil || address.Scheme != "http" && address.Scheme != "https" || !plainHost.MatchString(address.Host):
			return nil, errors.New("--tiles must begin with http:// or https:// and a host's name or IPv4 address")
		case address.User != nil:
			return nil, errors.New("--tiles cannot have a user or password: anyone who opens the board can read it")
		}
		origins = append(origins, address.Scheme+"://"+address.Host)
	}
	return slices.Compact(origins), nil
}

// policy returns a Content-Security-Policy that admits the page's own origin, and the tiles' for pictures.
func (c Config) policy() string {
	pictures := []string{"img-src 'self'"}
	if origins, _ := c.tileOrigins(); len(origins) > 0 {
		// The map gives up on a tile by pointing it at an empty data: picture.
		pictures = append(append(pictures, "data:"), origins...)
	}
	return strings.Join([]string{
		"default-src 'none'", "script-src 'self'", "style-src 'self'", "font-src 'self'", "connect-src 'self'",
		strings.Join(pictures, " "), "base-uri 'none'", "form-action 'none'", "frame-ancestors 'none'",
		"require-trusted-types-for 'script'", "trusted-types default",
	}, "; ")
}
