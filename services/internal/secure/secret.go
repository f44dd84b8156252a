// Package secure reads certificates, keys and passwords from files, keeps them current while the
// files are replaced, and words the failures of TLS.
package secure

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// Secret is text that formatting and logging do not show. Convert it to a string to use it.
type Secret string

const hidden = "[hidden]"

// Format hides the secret from every verb.
func (Secret) Format(f fmt.State, _ rune) { _, _ = io.WriteString(f, hidden) }

// MarshalText hides the secret from JSON and from structured logs.
func (Secret) MarshalText() ([]byte, error) { return []byte(hidden), nil }

// ParseSecret takes a secret from a file's content, less the line end and blank lines that editors
// add. Spaces within its line count, since a password may begin or end with one.
func ParseSecret(path string, content []byte) (Secret, error) {
	lines := strings.FieldsFunc(strings.TrimPrefix(string(content), "\ufeff"), func(r rune) bool { return r == '\r' || r == '\n' })
	switch lines = slices.DeleteFunc(lines, func(line string) bool { return strings.TrimSpace(line) == "" }); {
	case len(lines) == 0:
		return "", fmt.Errorf("%s is empty", path)
	case len(lines) > 1 || strings.Contains(lines[0], "\x00"):
		return "", fmt.Errorf("%s must hold one line of text and nothing else", path)
	}
	return Secret(lines[0]), nil
}

// ReadSecret reads a file that holds one secret.
func ReadSecret(path string) (Secret, error) {
	content, err := readFile(path)
	if err != nil {
		return "", err
	}
	return ParseSecret(path, content)
}

const maxFileBytes = 16 << 20

func readFile(path string) ([]byte, error) {
	// Variables often hold a key or a secret itself, and the error about such a "file" would repeat it.
	if strings.Contains(path, "-----BEGIN") || strings.ContainsAny(path, "\n\"") {
		return nil, errNoPath
	}
	file, err := os.Open(path)
	if failed, ok := errors.AsType[*fs.PathError](err); ok && !looksLikeAPath(path) {
		return nil, fmt.Errorf("%w; the name is not repeated here, since it may be the secret itself", failed.Err)
	} else if err != nil {
		return nil, err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxFileBytes+1))
	if len(content) > maxFileBytes {
		return nil, fmt.Errorf("%s is larger than %d MiB", path, maxFileBytes>>20)
	}
	if bytes.HasPrefix(content, []byte("\xff\xfe")) || bytes.HasPrefix(content, []byte("\xfe\xff")) { // as PowerShell's > writes
		return nil, fmt.Errorf("%s is in UTF-16; save it as UTF-8", path)
	}
	return content, err
}

var usualEnding = regexp.MustCompile(`\.(pem|crt|cer|key|txt|json|ndjson|jsonl)$`)

// looksLikeAPath reports whether a name has a usual ending, or lies in a folder that exists.
func looksLikeAPath(name string) bool {
	folder, _ := filepath.Split(name)
	_, err := os.Stat(folder)
	return usualEnding.MatchString(name) || err == nil && len(folder) > 1 // base64 can begin with a slash
}
