package kafka

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/segmentio/kafka-go/protocol"
	"github.com/segmentio/kafka-go/protocol/fetch"
)

const abortMarker = 0 // the type of the control record that ends a failed transaction

// unpack returns the committed records at or after from, and the offset to ask for next. A broker
// sends whole batches as they were stored, and leaves the sifting to its client.
func unpack(topic string, answer fetch.ResponsePartition, from int64) (records []Record, next int64, err error) {
	stream, ok := answer.RecordSet.Records.(*protocol.RecordStream)
	if !ok {
		return nil, from, nil
	}
	// A batch came, so from is dealt with, even if compaction has removed the record itself.
	next = from + 1
	aborts := newAborts(answer.AbortedTransactions)
	for _, batch := range stream.Records {
		wanted := true
		switch batch := batch.(type) {
		case *protocol.ControlBatch:
			aborts.mark(batch)
			next = max(next, batch.BaseOffset+1)
			continue
		case *protocol.RecordBatch:
			wanted = !aborts.covers(batch)
			next = max(next, batch.BaseOffset)
		}
		for {
			record, err := nextRecord(batch)
			if errors.Is(err, io.EOF) {
				break
			} else if err != nil {
				return nil, from, err
			}
			next = max(next, record.Offset+1)
			if wanted && record.Offset >= from {
				record.Topic, record.Partition = topic, int(answer.Partition)
				records = append(records, record)
			}
		}
	}
	return records, next, nil
}

func nextRecord(batch protocol.RecordReader) (Record, error) {
	raw, err := batch.ReadRecord()
	if err != nil {
		return Record{}, err
	}
	key, keyErr := copyOut(raw.Key)
	value, valueErr := copyOut(raw.Value)
	record := Record{Offset: raw.Offset, Key: key, Value: value, Time: raw.Time}
	if len(raw.Headers) > 0 {
		record.Headers = make(map[string]string, len(raw.Headers))
	}
	for _, header := range raw.Headers {
		record.Headers[header.Key] = string(header.Value)
	}
	return record, errors.Join(keyErr, valueErr)
}

// copyOut copies bytes out of kafka-go's pool of pages and gives the pages back.
func copyOut(pooled protocol.Bytes) ([]byte, error) {
	if pooled == nil {
		return nil, nil
	}
	defer pooled.Close()
	return protocol.ReadAll(pooled)
}

// aborts follows, batch by batch, which producers are within a transaction that will fail.
type aborts struct {
	ahead []fetch.ResponseTransaction // by first offset
	open  map[int64]bool              // by producer
}

func newAborts(listed []fetch.ResponseTransaction) *aborts {
	slices.SortFunc(listed, func(a, b fetch.ResponseTransaction) int { return cmp.Compare(a.FirstOffset, b.FirstOffset) })
	return &aborts{ahead: listed, open: map[int64]bool{}}
}

func (a *aborts) reach(offset int64) {
	for len(a.ahead) > 0 && a.ahead[0].FirstOffset <= offset {
		a.open[a.ahead[0].ProducerID] = true
		a.ahead = a.ahead[1:]
	}
}

func (a *aborts) covers(batch *protocol.RecordBatch) bool {
	a.reach(batch.BaseOffset)
	return batch.Attributes.Transactional() && a.open[batch.ProducerID]
}

func (a *aborts) mark(batch *protocol.ControlBatch) {
	a.reach(batch.BaseOffset)
	// Compaction may leave a control batch empty, which ends nothing.
	if marker, err := batch.ReadControlRecord(); err == nil && marker.Type == abortMarker {
		delete(a.open, batch.ProducerID)
	}
}
