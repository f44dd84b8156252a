package kafka

import (
	"slices"
	"testing"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/fetch"
)

// partitionOf plays a script on a partition, a step a byte: one of four producers writes a batch,
// within a transaction or not, or ends its transaction. It returns what a broker would answer to a
// fetch from an offset, and the offsets of the committed records.
func partitionOf(script []byte, from int64) (answer fetch.ResponsePartition, committed []int64, end int64) {
	var stream protocol.RecordStream
	open := map[int64][]int64{} // the offsets in each producer's transaction
	finish := func(producer int64, commit bool) {
		marker := protocol.ControlRecord{Offset: end, Type: abortMarker}
		if commit {
			marker.Type, committed = 1, append(committed, open[producer]...)
		} else if end >= from && len(open[producer]) > 0 {
			answer.AbortedTransactions = append(answer.AbortedTransactions, fetch.ResponseTransaction{ProducerID: producer, FirstOffset: open[producer][0]})
		}
		if batch := protocol.NewControlBatch(marker); end >= from {
			batch.ProducerID, batch.BaseOffset = producer, end
			stream.Records = append(stream.Records, batch)
		}
		delete(open, producer)
		end++
	}
	for _, step := range script {
		producer, action, count := int64(step&3), step>>2&3, int(step>>4&3)+1
		if action >= 2 {
			finish(producer, action == 2)
			continue
		}
		batch := &protocol.RecordBatch{ProducerID: producer, BaseOffset: end}
		var records []protocol.Record
		for range count {
			records = append(records, protocol.Record{Offset: end, Value: protocol.NewBytes([]byte{byte(end)})})
			if action == 1 {
				batch.Attributes, open[producer] = protocol.Transactional, append(open[producer], end)
			} else {
				committed = append(committed, end)
			}
			end++
		}
		if batch.Records = protocol.NewRecordReader(records...); end > from {
			stream.Records = append(stream.Records, batch)
		}
	}
	for producer := range int64(4) {
		finish(producer, producer%2 == 0)
	}
	answer.RecordSet.Records = &stream
	slices.Sort(committed)
	return answer, slices.DeleteFunc(committed, func(offset int64) bool { return offset < from }), end
}

// FuzzUnpack requires exactly the committed records, however transactions interleave and wherever
// reading starts.
func FuzzUnpack(f *testing.F) {
	f.Add([]byte{0x14, 0x05, 0x30, 0x0c, 0x14, 0x09, 0x08, 0x27}, uint8(0))
	f.Add([]byte{0x34, 0x0c, 0x04, 0x08, 0x04, 0x0c, 0x00}, uint8(2))
	f.Fuzz(func(t *testing.T, script []byte, from uint8) {
		answer, want, end := partitionOf(script, int64(from))
		if int64(from) >= end {
			return
		}
		records, next, err := unpack("topic", answer, int64(from))
		var got []int64
		for _, record := range records {
			if got = append(got, record.Offset); !slices.Equal(record.Value, []byte{byte(record.Offset)}) {
				t.Errorf("offset %d holds %v", record.Offset, record.Value)
			}
		}
		if err != nil || next != end || !slices.Equal(got, want) {
			t.Errorf("got %v and next %d (%v), want %v and %d", got, next, err, want, end)
		}
	})
}
