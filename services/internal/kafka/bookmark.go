package kafka

import (
	"context"
	"errors"
	"slices"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/offsetcommit"
)

// maxNoteBytes is the default of the brokers' offset.metadata.max.bytes.
const maxNoteBytes = 4096

// ErrNotHolder reports a commit that a group refused because its partitions are in other hands.
var ErrNotHolder = errors.New("the partition is another member's")

// Partition names one partition of a topic.
type Partition struct {
	Topic  string
	Number int
}

// A Bookmark is a group's committed offset, with a note that Kafka stores in the same write.
type Bookmark struct {
	Next int64
	// Note is lost if it is longer than the brokers allow, or if an operator moves the offset.
	Note string
}

// Bookmarks returns those that the group Prefix+group has in some partitions.
func (c *Cluster) Bookmarks(ctx context.Context, group string, partitions []Partition) (map[Partition]Bookmark, error) {
	request := &kafkago.OffsetFetchRequest{GroupID: c.config.Prefix + group, Topics: map[string][]int{}}
	for _, p := range partitions {
		request.Topics[p.Topic] = append(request.Topics[p.Topic], p.Number)
	}
	marks := map[Partition]Bookmark{}
	err := c.retry(ctx, "reading the offsets of the group "+request.GroupID, func() error {
		reply, err := c.client.OffsetFetch(ctx, request)
		if err != nil {
			return err
		}
		for topic, answers := range reply.Topics {
			for _, answer := range answers {
				if answer.Error != nil {
					return answer.Error
				}
				if answer.CommittedOffset >= 0 {
					marks[Partition{topic, answer.Partition}] = Bookmark{answer.CommittedOffset, answer.Metadata}
				}
			}
		}
		if errors.Is(reply.Error, kafkago.GroupIdNotFound) {
			return nil
		}
		return reply.Error
	})
	return marks, err
}

// SetBookmarks commits for the group Prefix+group from outside. It fails with ErrNotHolder while the
// group has members.
func (c *Cluster) SetBookmarks(ctx context.Context, group string, marks map[Partition]Bookmark) error {
	return committer{cluster: c, group: c.config.Prefix + group, generation: -1}.commit(ctx, marks)
}

// SetBookmark is Commit with a note. It retries until ctx ends, and fails with ErrNotHolder once the
// share has been taken away.
func (s Share) SetBookmark(ctx context.Context, mark Bookmark) error {
	return s.holder.commit(ctx, map[Partition]Bookmark{{s.Topic, s.Partition}: mark})
}

// committer is who a commit comes from. kafka-go's generations cannot commit a note.
type committer struct {
	cluster       *Cluster
	group, member string
	generation    int32
}

var dispossessed = []error{kafkago.UnknownMemberId, kafkago.IllegalGeneration, kafkago.RebalanceInProgress}

func (c committer) commit(ctx context.Context, marks map[Partition]Bookmark) error {
	var refusal error
	err := c.cluster.retry(ctx, "committing for the group "+c.group, func() error {
		err := c.attempt(ctx, marks, maxNoteBytes)
		if errors.Is(err, kafkago.OffsetMetadataTooLarge) {
			err = c.attempt(ctx, marks, 0)
		}
		if slices.Contains(dispossessed, err) {
			refusal, err = ErrNotHolder, nil
		}
		return err
	})
	return errors.Join(err, refusal)
}

func (c committer) attempt(ctx context.Context, marks map[Partition]Bookmark, noteBytes int) error {
	byTopic := map[string][]offsetcommit.RequestPartition{}
	for p, mark := range marks {
		if len(mark.Note) > noteBytes {
			mark.Note = ""
		}
		byTopic[p.Topic] = append(byTopic[p.Topic], offsetcommit.RequestPartition{
			PartitionIndex: int32(p.Number), CommittedOffset: mark.Next, CommittedMetadata: mark.Note, CommittedLeaderEpoch: -1,
		})
	}
	request := &offsetcommit.Request{GroupID: c.group, MemberID: c.member, GenerationID: c.generation, RetentionTimeMs: -1}
	for topic, partitions := range byTopic {
		request.Topics = append(request.Topics, offsetcommit.RequestTopic{Name: topic, Partitions: partitions})
	}
	reply, err := c.cluster.exchange(ctx, request)
	if err != nil {
		return err
	}
	for _, topic := range reply.(*offsetcommit.Response).Topics {
		for _, answer := range topic.Partitions {
			if err := codeError(answer.ErrorCode); err != nil {
				return err
			}
		}
	}
	return nil
}
