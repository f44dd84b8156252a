package embedded

import (
	"bufio"
	"encoding/binary"
	"errors"
	"net"
	"sync"
	"sync/atomic"

	"github.com/twmb/franz-go/pkg/kmsg"
)

const maxRequestBytes = 100 << 20 // as Apache Kafka has by default

// A door stands between the broker and its clients. It turns away what is not a Kafka request,
// over which kfake would allocate gigabytes or panic, and can hold back all answers.
type door struct {
	net.Listener
	entry        sync.RWMutex // no client enters while this is locked
	answers      sync.RWMutex // no answer leaves while this is locked
	sealed       atomic.Bool  // no answer leaves any more
	beforeAnswer func()       // may seal it
}

func (d *door) Accept() (net.Conn, error) {
	conn, err := d.Listener.Accept()
	if err != nil {
		return nil, err
	}
	d.entry.RLock()
	defer d.entry.RUnlock()
	return &visitor{Conn: conn, door: d, input: bufio.NewReader(conn)}, nil
}

type visitor struct {
	net.Conn
	door   *door
	input  *bufio.Reader
	unread int // bytes of the current request
}

func (v *visitor) Read(into []byte) (int, error) {
	if v.unread == 0 {
		head, err := v.input.Peek(6)
		if err != nil {
			return 0, err
		}
		size, kind := binary.BigEndian.Uint32(head), int16(binary.BigEndian.Uint16(head[4:]))
		if size < 8 || size > maxRequestBytes || kmsg.RequestForKey(kind) == nil {
			return 0, errors.New("not a Kafka request")
		}
		v.unread = 4 + int(size)
	}
	count, err := v.input.Read(into[:min(len(into), v.unread)])
	v.unread -= count
	return count, err
}

func (v *visitor) Write(answer []byte) (int, error) {
	v.door.answers.RLock()
	v.door.answers.RUnlock() //nolint:staticcheck // only waits: a slow client must not hold the lock
	if v.door.beforeAnswer(); v.door.sealed.Load() {
		_ = v.Close()
		return 0, net.ErrClosed
	}
	return v.Conn.Write(answer)
}
