package audit

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/waybill-planner/waybill/services/internal/state"
)

// ExportFormat is the version of an export's layout.
const ExportFormat = 1

const exportKind = "waybill-export"

// An export is gzip of JSON, one value a line: this header, the log's records, those of the plans,
// and an end mark.
type header struct {
	Kind   string `json:"kind"`
	Format int    `json:"format"`
	Region string `json:"region"`
	Log    place  `json:"log"`
	Plans  place  `json:"plans"`
}

type place struct {
	Topic     string `json:"topic"`
	Partition int    `json:"partition"`
	First     int64  `json:"first_offset"`
}

// section says what a line holds.
type section string

const (
	logSection   section = "log"
	plansSection section = "plans"
	endSection   section = "end"
)

// line is each line after the header.
type line struct {
	Of     section `json:"of"`
	Offset int64   `json:"offset"`
	// Sum runs over the header and all lines so far, so that the first damaged, missing or moved
	// line shows. It guards against accidents. Against intent there are the digests and the hashes.
	Sum uint32 `json:"sum"`
	// Digests are of exact bytes, so a value that a line of JSON would not keep is in Base64.
	Value  jsontext.Value `json:"value"`
	Base64 []byte         `json:"base64"`
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

func (h header) sum() uint32 {
	return crc32.Checksum(fmt.Appendf(nil, "%s %s %d %d %s %d %d",
		h.Region, h.Log.Topic, h.Log.Partition, h.Log.First, h.Plans.Topic, h.Plans.Partition, h.Plans.First), castagnoli)
}

func sumWith(sum uint32, of section, record Record) uint32 {
	sum = crc32.Update(sum, castagnoli, binary.BigEndian.AppendUint64([]byte(of), uint64(record.Offset)))
	return crc32.Update(sum, castagnoli, record.Value)
}

// Counts are numbers of records.
type Counts struct{ Log, Plans int64 }

// Export writes a history as it is, faults and all.
func Export(ctx context.Context, h History, w io.Writer) (counts Counts, err error) {
	zipped, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	out := bufio.NewWriterSize(zipped, 1<<16)
	head := header{exportKind, ExportFormat, h.Region, place{h.Log.Topic, h.Log.Partition, h.Log.First}, place{h.Plans.Topic, h.Plans.Partition, h.Plans.First}}
	fmt.Fprintf(out, "%s\n", []byte(state.Encode(head)))
	sum := head.sum()
	write := func(of section, s Stream) (count int64, _ error) {
		for record, err := range s.Records(ctx) {
			if err == nil {
				sum = sumWith(sum, of, record)
				err = writeLine(out, of, record, sum)
			}
			if count++; err != nil {
				return count, err
			}
		}
		return count, ctx.Err()
	}
	if counts.Log, err = write(logSection, h.Log); err != nil {
		return counts, err
	}
	if counts.Plans, err = write(plansSection, h.Plans); err != nil {
		return counts, err
	}
	if counts == (Counts{}) {
		return counts, h.noRegion()
	}
	fmt.Fprintf(out, `{"of":%q,"sum":%d}`+"\n", endSection, sumWith(sum, endSection, Record{}))
	if err := out.Flush(); err != nil {
		return counts, err
	}
	return counts, zipped.Close()
}

func writeLine(w io.Writer, of section, record Record, sum uint32) (err error) {
	const start = `{"of":%q,"offset":%d,"sum":%d,`
	if value := record.Value; fitsLine(value) {
		_, err = fmt.Fprintf(w, start+`"value":%s}`+"\n", of, record.Offset, sum, value)
	} else {
		_, err = fmt.Fprintf(w, start+`"base64":"%s"}`+"\n", of, record.Offset, sum, base64.StdEncoding.EncodeToString(value))
	}
	return err
}

func fitsLine(value jsontext.Value) bool {
	if !bytes.HasPrefix(value, []byte("{")) || !bytes.HasSuffix(value, []byte("}")) || bytes.ContainsAny(value, "\r\n") {
		return false
	}
	// The line nests it one level deeper, which may be one too many for a decoder.
	return value.IsValid() && jsontext.Value(fmt.Appendf(nil, "[%s]", []byte(value))).IsValid()
}
