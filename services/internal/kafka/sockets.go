package kafka

import (
	"context"
	"errors"
	"net"
)

var errClosed = errors.New("the connection to Kafka was closed")

// sockets opens connections that can all be closed at once. kafka-go has no way to interrupt a
// long poll or a wait for a consumer group.
type sockets struct {
	open  context.Context
	close context.CancelFunc
}

func newSockets() *sockets {
	open, cancel := context.WithCancel(context.Background())
	return &sockets{open, cancel}
}

func (s *sockets) closed() bool { return s.open.Err() != nil }

func (s *sockets) dial(ctx context.Context, network, address string) (net.Conn, error) {
	if s.closed() {
		return nil, errClosed
	}
	conn, err := (&net.Dialer{Timeout: dialTimeout}).DialContext(ctx, network, address)
	if err != nil {
		return nil, err
	}
	return socket{conn, context.AfterFunc(s.open, func() { _ = conn.Close() })}, nil
}

type socket struct {
	net.Conn
	forget func() bool
}

func (s socket) Close() error {
	s.forget()
	return s.Conn.Close()
}
