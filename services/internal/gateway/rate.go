package gateway

import (
	"maps"
	"net"
	"net/http"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// rates limits each caller's requests a second. A second's worth may come at once.
type rates struct {
	perSecond int

	mu      sync.Mutex
	buckets map[string]*rate.Limiter
	swept   time.Time
}

func newRates(perSecond int) *rates {
	return &rates{perSecond: perSecond, buckets: map[string]*rate.Limiter{}}
}

func (l *rates) admit(r *http.Request, caller *token) error {
	kind, key := "token", caller.name
	if caller == anyone {
		kind = "address"
		key, _, _ = net.SplitHostPort(r.RemoteAddr)
	}
	if l.allow(key) {
		return nil
	}
	return refuse(http.StatusTooManyRequests, "the %s %q is over its limit of %d requests a second; one request can hold many events", kind, key, l.perSecond)
}

func (l *rates) allow(key string) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	now := time.Now()
	if now.Sub(l.swept) > 10*time.Second { // a full bucket is as good as none
		l.swept = now
		maps.DeleteFunc(l.buckets, func(_ string, b *rate.Limiter) bool { return b.TokensAt(now) >= float64(l.perSecond) })
	}
	if l.buckets[key] == nil {
		l.buckets[key] = rate.NewLimiter(rate.Limit(l.perSecond), l.perSecond)
	}
	return l.buckets[key].AllowN(now, 1)
}
