package kafka

import (
	"context"
	"crypto/tls"
	"errors"
	"net"
)

var errClosed = errors.New("the connection to Kafka was closed")

// sockets opens connections that can all be closed at once. kafka-go has no way to interrupt a
// long poll or a wait for a consumer group.
type sockets struct {
	open  context.Context
	close context.CancelFunc
	// encryption is applied here rather than by kafka-go, to tell a failed handshake from other faults.
	encryption *tls.Config
}

func newSockets(encryption *tls.Config) *sockets {
	open, cancel := context.WithCancel(context.Background())
	return &sockets{open, cancel, encryption}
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
	plain := socket{conn, context.AfterFunc(s.open, func() { _ = conn.Close() })}
	if s.encryption == nil {
		return plain, nil
	}
	config := s.encryption.Clone()
	config.ServerName, _, _ = net.SplitHostPort(address) // it has just been dialled
	encrypted := tls.Client(plain, config)
	if err := encrypted.HandshakeContext(ctx); err != nil {
		_ = plain.Close()
		if hungUp(err) {
			return nil, errors.New("it hung up during the TLS handshake; it may not speak TLS on this port")
		}
		return nil, err
	}
	return encrypted, nil
}

type socket struct {
	net.Conn
	forget func() bool
}

func (s socket) Close() error {
	s.forget()
	return s.Conn.Close()
}
