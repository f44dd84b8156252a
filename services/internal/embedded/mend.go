package embedded

import (
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// journals are the files to which kfake appends the offsets of groups and the ids of producers.
var journals = []string{"groups.log", "pids.log"}

func isJournal(path string) bool {
	return slices.Contains(journals, strings.TrimSuffix(filepath.Base(path), ".tmp"))
}

// trimJournal removes an entry that was cut short. kfake would append after it, and at its next
// start read no further than that.
func trimJournal(path string) error {
	const header = 8 // the length of what follows it, and a checksum
	entries, err := os.ReadFile(path)
	if err != nil {
		return unlessMissing(err)
	}
	whole := int64(0)
	for size := int64(len(entries)); whole+header <= size; {
		next := whole + header + int64(binary.LittleEndian.Uint32(entries[whole:]))
		if next > size {
			break
		}
		whole = next
	}
	if whole == int64(len(entries)) {
		return nil
	}
	return os.Truncate(path, whole)
}

// mend prepares the files for a broker, however the last one ended.
func (f *folder) mend() error {
	// These may count a batch that was never written, whose retry would then pass for a repeat.
	// Without them a batch may be stored twice, which is harmless.
	sequences := os.Remove(filepath.Join(f.broker, "seq_windows.json"))
	faults := []error{unlessMissing(sequences), f.undoCompaction(), f.forgetMembers()}
	for _, name := range journals {
		faults = append(faults, trimJournal(filepath.Join(f.broker, name)))
	}
	return errors.Join(faults...)
}

// recoverFrom drops what a broker saved of its memory after a failed write, so that the next one
// goes by the records alone.
func (f *folder) recoverFrom(cause error) error {
	if failed, ok := errors.AsType[*fs.PathError](cause); ok && failed.Op == opSync {
		if err := rewrite(failed.Path); err != nil {
			return err
		}
	}
	saved, err := fs.Glob(os.DirFS(f.broker), "partitions/*/snapshot.json")
	for _, name := range append(saved, "session_state.json") {
		err = errors.Join(err, unlessMissing(os.Remove(filepath.Join(f.broker, name))))
	}
	return errors.Join(err, f.mend())
}

// rewrite copies a file onto itself. After a failed sync Linux takes the file for stored, so that
// later records would lie behind a hole that only a power cut reveals.
func rewrite(path string) error {
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return unlessMissing(err)
	}
	defer file.Close()
	if _, err := io.Copy(io.NewOffsetWriter(file, 0), file); err != nil {
		return err
	}
	return file.Sync()
}

func unlessMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
