package simulate

import (
	"context"
	"fmt"
	"slices"

	"github.com/waybill-planner/waybill/pkg/event"
	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/levels"
)

// runLevels lets each level plan until none has news, as a server's do when the events pause.
func (l *local) runLevels(ctx context.Context, into *Outcome) error {
	for kinds := levels.Kinds(); ; {
		due := slices.IndexFunc(kinds, l.region.LevelDue)
		if due < 0 {
			return nil
		}
		out, err := levels.Next(ctx, l.region.NextLevel(kinds[due]), nil)
		if err != nil {
			return fmt.Errorf("the %s level cannot plan: %w", kinds[due], err)
		}
		l.gather(l.region.AdoptLevel(out), into)
		if len(out.Releases) > 0 {
			if err := l.answer(out.Releases, event.ViaLevel, into); err != nil {
				return err
			}
		}
		l.region.EndLevel(kinds[due], l.region.Offset(), nil)
		into.Released = append(into.Released, out.Releases...)
	}
}

func (l *local) Level(_ context.Context, kind model.Kind) (*levels.Version, error) {
	if v := l.region.Level(kind); v != nil {
		return v, nil
	}
	return nil, fmt.Errorf("there is no %s plan yet", kind)
}
