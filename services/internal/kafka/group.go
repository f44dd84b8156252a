package kafka

import (
	"context"
	"errors"

	kafkago "github.com/segmentio/kafka-go"
	"github.com/segmentio/kafka-go/protocol/describegroups"
)

// HasMembers reports whether any process is in the consumer group Prefix+group. One that was killed
// counts until its session runs out.
func (c *Cluster) HasMembers(ctx context.Context, group string) (live bool, err error) {
	name := c.config.Prefix + group
	err = c.retry(ctx, "looking up the group "+name, func() error {
		reply, err := c.exchange(ctx, &describegroups.Request{Groups: []string{name}})
		if err != nil {
			return err
		}
		for _, described := range reply.(*describegroups.Response).Groups {
			if err := codeError(described.ErrorCode); err != nil && !errors.Is(err, kafkago.GroupIdNotFound) {
				return err
			}
			live = len(described.Members) > 0
		}
		return nil
	})
	return live, err
}
