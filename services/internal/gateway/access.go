package gateway

import (
	"crypto/sha256"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"strings"
)

// Access says who may call. The zero value lets in anyone but the web pages of other sites.
type Access struct {
	Tokens *Tokens // if nil, none is asked for
	// Loopback says that only this machine can connect, so that no caller needs another host name.
	Loopback bool
	// Hosts are the names, beside addresses and localhost, under which a gateway without tokens answers.
	Hosts []string
	// HideMetrics refuses /metrics, which tell of every region.
	HideMetrics bool
}

// identify finds the request's token as the file has it now.
func (a Access) identify(r *http.Request) (*token, error) {
	if a.Tokens == nil {
		return anyone, a.checkHost(r)
	}
	scheme, secret, _ := strings.Cut(r.Header.Get("Authorization"), " ")
	if secret = strings.TrimSpace(secret); secret == "" || !strings.EqualFold(scheme, "Bearer") {
		return nil, refuse(http.StatusUnauthorized, "a token is required, as the header Authorization: Bearer SECRET; waybill's commands take it from WAYBILL_TOKEN")
	}
	found := a.Tokens.file.Get().find(sha256.Sum256([]byte(secret)))
	if found == nil {
		return nil, refuse(http.StatusUnauthorized, "the token is not known; it may have been revoked")
	}
	return found, nil
}

// checkHost foils DNS rebinding, by which a site points its own name at this server, so that its
// pages count as being of the same origin. Under TLS the certificate does that.
func (a Access) checkHost(r *http.Request) error {
	fromPage := r.Header.Get("Origin") != "" || r.Header.Get("Sec-Fetch-Site") != ""
	if r.TLS != nil || r.Host == "" || !a.Loopback && !fromPage {
		return nil
	}
	host, _, err := net.SplitHostPort(r.Host)
	if err != nil {
		host = strings.Trim(r.Host, "[]")
	}
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	if _, err := netip.ParseAddr(host); err == nil || host == "localhost" || strings.HasSuffix(host, ".localhost") ||
		slices.ContainsFunc(a.Hosts, func(allowed string) bool { return strings.EqualFold(allowed, host) }) {
		return nil
	}
	return refuse(http.StatusForbidden, "a server without tokens does not answer as %.100q unless --allow-host names it", host)
}

// readable returns the request's region, if the caller may read it. The refusal is the same whether
// the region exists or not.
func readable(r *http.Request, caller *token) (string, error) {
	region, err := pathName(r, "region")
	if err == nil && !caller.may(toRead, region) {
		err = refuse(http.StatusForbidden, "the token %q may not read the region %q", caller.name, region)
	}
	return region, err
}

func lacking(caller *token, r right) error {
	return refuse(http.StatusForbidden, "the token %q has no %s access", caller.name, r)
}
