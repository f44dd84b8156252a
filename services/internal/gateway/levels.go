package gateway

import (
	"context"
	"fmt"
	"net/http"
	"slices"

	"github.com/waybill-planner/waybill/pkg/model"
	"github.com/waybill-planner/waybill/services/internal/levels"
)

func (g *gateway) getLevels(w http.ResponseWriter, r *http.Request, caller *token) error {
	return g.show(w, r, caller, "levels", func(ctx context.Context, region string) ([]byte, error) {
		// The list is read last, so that a region which is being rebuilt is not taken for one without levels.
		offset, _, err := g.Views.Progress(ctx, region)
		if err != nil || offset < 0 {
			return nil, err
		}
		list, err := g.Views.Levels(ctx, region)
		if list == nil {
			list = []byte("[]")
		}
		return fmt.Appendf(nil, `{"levels":%s}`, list), err
	})
}

func (g *gateway) getLevel(w http.ResponseWriter, r *http.Request, caller *token) error {
	kind, err := pathName(r, "kind")
	if err != nil {
		return err
	}
	if !slices.Contains(levels.Kinds(), model.Kind(kind)) {
		return refuse(http.StatusNotFound, "there is no level %q; the levels are %v", kind, levels.Kinds())
	}
	if r.URL.Query().Has("version") {
		return refuse(http.StatusBadRequest, "only a level's latest version is served; the earlier ones are on the plans topic")
	}
	return g.show(w, r, caller, fmt.Sprintf("%s plan yet; %[1]s.configured starts one", kind), func(ctx context.Context, region string) ([]byte, error) {
		return g.Views.Level(ctx, region, kind)
	})
}
