package server

import (
	"context"
	"crypto/tls"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"strings"
	"time"
)

const (
	// drainTimeout is how long requests under way may take once the server is stopping.
	drainTimeout = 3 * time.Second
	// lastWords is how long they then have to answer, as one that waits for a plan does with a 202.
	lastWords = time.Second
)

// serveHTTP serves until ctx ends, and then lets requests finish.
func serveHTTP(ctx context.Context, listener net.Listener, encryption *tls.Config, handler http.Handler, log *slog.Logger) error {
	requests, giveUp := context.WithCancel(context.WithoutCancel(ctx))
	defer giveUp()
	web := &http.Server{
		BaseContext:       func(net.Listener) context.Context { return requests },
		Handler:           endingStreams(ctx, handler),
		ReadHeaderTimeout: 10 * time.Second,
		MaxHeaderBytes:    64 << 10,
		TLSConfig:         encryption,
		IdleTimeout:       2 * time.Minute,
		ErrorLog:          slog.NewLogLogger(log.Handler(), slog.LevelWarn),
	}
	defer web.Close()
	failed := make(chan error, 1)
	go func() {
		if encryption != nil {
			failed <- web.ServeTLS(listener, "", "")
		} else {
			failed <- web.Serve(listener)
		}
	}()
	select {
	case err := <-failed:
		return fmt.Errorf("serving HTTP: %w", err)
	case <-ctx.Done():
	}
	defer time.AfterFunc(drainTimeout, giveUp).Stop()
	draining, cancel := context.WithTimeout(context.WithoutCancel(ctx), drainTimeout+lastWords)
	defer cancel()
	_ = web.Shutdown(draining) // what is left is cut off, and its clients will try again
	return nil
}

// endingStreams ends plan streams with ctx. They never finish by themselves, and a subscriber
// resumes where it was.
func endingStreams(ctx context.Context, handler http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if strings.HasSuffix(r.URL.Path, "/stream") {
			streaming, cancel := context.WithCancel(r.Context())
			defer cancel()
			defer context.AfterFunc(ctx, cancel)()
			r = r.WithContext(streaming)
		}
		handler.ServeHTTP(w, r)
	})
}

// urlOf returns a URL under which this machine reaches a listener.
func urlOf(listener net.Listener, encrypted bool) string {
	address := *listener.Addr().(*net.TCPAddr)
	if address.IP.IsUnspecified() {
		address.IP = net.IPv4(127, 0, 0, 1)
	}
	if encrypted {
		return "https://" + address.String()
	}
	return "http://" + address.String()
}
