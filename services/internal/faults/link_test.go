//go:build linux

package faults

import (
	"bytes"
	"encoding/binary"
	"io"
	"net"
	"net/netip"
	"sync"
	"testing"
	"time"
)

// A link is the network between one process and one server. It reads Kafka's frames, so that a
// fault can strike at a chosen request, and so that it can put its own address in the place of the
// one that the broker advertises.
type link struct {
	listener net.Listener
	target   string
	framed   bool // it carries Kafka's protocol

	mu      sync.Mutex
	conns   map[net.Conn]bool
	weather weather
	trap    *trap
}

// weather is what a link does to all that it carries.
type weather struct {
	down    bool            // connections are reset
	stalled <-chan struct{} // nothing passes until this is closed
	delay   time.Duration   // of each request and answer
}

// A trap holds the first request that it matches.
type trap struct {
	matches func(request []byte) bool
	// If it is onAnswer, the server gets the request, and its answer is held.
	onAnswer bool
	request  []byte // that it holds, once it is sprung
	sprung   chan struct{}
	opened   chan struct{}
	open     func() // lets it go on, even if its sender has died
}

func newLink(t testing.TB, target string, framed bool) *link {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	l := &link{listener: listener, target: target, framed: framed, conns: map[net.Conn]bool{}}
	t.Cleanup(func() {
		_ = listener.Close()
		l.set(weather{down: true})
	})
	go func() {
		for client, err := listener.Accept(); err == nil; client, err = listener.Accept() {
			go l.serve(client)
		}
	}()
	return l
}

func (l *link) address() string { return l.listener.Addr().String() }

func (l *link) set(w weather) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.weather = w; w.down {
		for conn := range l.conns {
			_ = conn.Close()
		}
	}
}

// cut resets the connections that there are.
func (l *link) cut() {
	l.set(weather{down: true})
	l.set(weather{})
}

func (l *link) lay(matches func([]byte) bool, onAnswer bool) *trap {
	t := &trap{matches: matches, onAnswer: onAnswer, sprung: make(chan struct{}), opened: make(chan struct{})}
	t.open = sync.OnceFunc(func() { close(t.opened) })
	l.mu.Lock()
	defer l.mu.Unlock()
	l.trap = t
	return t
}

func (t *trap) hold() {
	close(t.sprung)
	<-t.opened
}

func (l *link) serve(client net.Conn) {
	defer client.Close()
	l.mu.Lock()
	down := l.weather.down
	l.conns[client] = true
	l.mu.Unlock()
	defer func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.conns, client)
	}()
	if down {
		return
	}
	server, err := net.Dial("tcp", l.target)
	if err != nil {
		return
	}
	defer server.Close()

	awaiting, answered := make(chan *trap, 1), make(chan struct{})
	go func() {
		defer close(answered)
		defer client.Close()
		theirs, ours := advertised(l.target), advertised(l.address())
		l.carry(server, client, func(answer []byte) []byte {
			if len(awaiting) > 0 {
				(<-awaiting).hold()
			}
			return bytes.ReplaceAll(answer, theirs, ours)
		})
	}()
	l.carry(client, server, func(request []byte) []byte {
		if t := l.caught(request); t != nil && t.onAnswer {
			awaiting <- t
		} else if t != nil {
			t.hold()
		}
		return request
	})
	// A server may drop a request that it reads together with the end of its connection.
	select {
	case <-answered:
	case <-time.After(time.Second):
	}
}

func (l *link) caught(request []byte) *trap {
	l.mu.Lock()
	defer l.mu.Unlock()
	t := l.trap
	if t == nil || !t.matches(request) {
		return nil
	}
	l.trap, t.request = nil, bytes.Clone(request)
	return t
}

func (l *link) carry(from, to net.Conn, handle func([]byte) []byte) {
	for buffer := make([]byte, 64<<10); ; {
		message, err := l.read(from, buffer)
		if err != nil {
			return
		}
		l.mu.Lock()
		w := l.weather
		l.mu.Unlock()
		if time.Sleep(w.delay); w.stalled != nil {
			<-w.stalled
		}
		if _, err := to.Write(handle(message)); err != nil {
			return
		}
	}
}

// read returns a whole frame of Kafka's, or else whatever has come.
func (l *link) read(from net.Conn, buffer []byte) ([]byte, error) {
	if !l.framed {
		count, err := from.Read(buffer)
		return buffer[:count], err
	}
	if _, err := io.ReadFull(from, buffer[:4]); err != nil {
		return nil, err
	}
	frame := append(buffer[:4], make([]byte, binary.BigEndian.Uint32(buffer))...)
	_, err := io.ReadFull(from, frame[4:])
	return frame, err
}

// advertised returns a loopback address as Kafka's answers spell it.
func advertised(address string) []byte {
	parsed := netip.MustParseAddrPort(address)
	return binary.BigEndian.AppendUint32([]byte(parsed.Addr().String()), uint32(parsed.Port()))
}

// produces matches a request to store records that has all these texts in it.
func produces(texts ...string) func([]byte) bool {
	return func(request []byte) bool {
		const produce = 0
		return binary.BigEndian.Uint16(request[4:]) == produce && mentions(texts...)(request)
	}
}

func commitsOffsets(request []byte) bool {
	const offsetCommit = 8
	return binary.BigEndian.Uint16(request[4:]) == offsetCommit
}

func mentions(texts ...string) func([]byte) bool {
	return func(request []byte) bool {
		for _, text := range texts {
			if !bytes.Contains(request, []byte(text)) {
				return false
			}
		}
		return true
	}
}
