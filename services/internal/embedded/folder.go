package embedded

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"
	"github.com/gofrs/flock"

	"github.com/waybill-planner/waybill/pkg/event"
)

// folderFormat is the version of the data folder's layout.
const folderFormat = 1

// A folder is the data folder, held by this process alone.
type folder struct {
	root   string
	broker string // kfake's own files
	lock   *flock.Flock
}

func openFolder(root string) (*folder, error) {
	f := &folder{root: root, broker: filepath.Join(root, "kafka"), lock: flock.New(filepath.Join(root, "lock"))}
	if err := os.MkdirAll(root, 0o700); err != nil { // orders hold names and addresses
		return nil, fmt.Errorf("cannot create the data folder: %w", err)
	}
	switch locked, err := f.lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("cannot lock the data folder: %w", err)
	case !locked:
		return nil, fmt.Errorf("the data folder %s is in use by another Waybill server", root)
	}
	for _, step := range []func() error{f.checkFormat, f.mend} {
		if err := step(); err != nil {
			f.close()
			return nil, fmt.Errorf("the data folder %s: %w", root, err)
		}
	}
	return f, nil
}

func (f *folder) close() { _ = f.lock.Close() }

// checkFormat refuses a folder of an unknown format, and marks a new one.
func (f *folder) checkFormat() error {
	path := filepath.Join(f.root, "format")
	marker, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || err == nil && len(marker) == 0 { // a crash can leave it empty
		return os.WriteFile(path, fmt.Appendln(nil, folderFormat), 0o600)
	} else if err != nil {
		return err
	}
	switch format, err := strconv.Atoi(strings.TrimSpace(string(marker))); {
	case err != nil || format < 1:
		return fmt.Errorf("%s does not hold a format number", path)
	case format > folderFormat:
		return fmt.Errorf("format %d: %w", format, event.ErrNewerFormat)
	default:
		return nil
	}
}

// forgetMembers empties the consumer groups, which kfake saves when it is closed. A new member
// would have to wait until the sessions of the old ones ran out.
func (f *folder) forgetMembers() error {
	path := filepath.Join(f.broker, "session_state.json")
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	var state map[string]jsontext.Value
	if json.Unmarshal(text, &state) != nil {
		return os.Remove(path)
	}
	delete(state, "classicGroups") // open transactions stay
	if text, err = json.Marshal(state); err != nil {
		return err
	}
	if os.WriteFile(path, text, 0o600) != nil {
		return os.Remove(path) // as after a crash
	}
	return nil
}
