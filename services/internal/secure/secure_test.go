package secure_test

import (
	"bytes"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/waybill-planner/waybill/services/internal/secure"
)

func TestASecretIsHiddenFromFormatsAndLogs(t *testing.T) {
	settings := struct{ Password secure.Secret }{"hunter2"}
	var out bytes.Buffer
	fmt.Fprintf(&out, "%v %+[1]v %#[1]v %[1]s %[1]q", settings)
	slog.New(slog.NewJSONHandler(&out, nil)).Info("", "all", settings, "one", settings.Password)
	slog.New(slog.NewTextHandler(&out, nil)).Info("", "all", settings, "one", settings.Password)
	if strings.Contains(out.String(), "hunter2") {
		t.Error(&out)
	}
}

func TestAWatchedFileKeepsItsLastGoodValueAndComplainsOnce(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		path := filepath.Join(t.TempDir(), "password")
		write := func(content string) {
			if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		write("first\n")
		var log bytes.Buffer
		watched, err := secure.Watch(slog.New(slog.NewTextHandler(&log, nil)), func(contents [][]byte) (secure.Secret, error) {
			return secure.ParseSecret(path, contents[0])
		}, path)
		if err != nil {
			t.Fatal(err)
		}
		for i, step := range []struct {
			content, want string
			complaints    int
		}{{"other\n", "other", 0}, {"", "other", 1}, {"", "other", 1}, {" third \r\n", " third ", 1}, {"", " third ", 2}} {
			write(step.content)
			time.Sleep(secure.Recheck)
			if got := string(watched.Get()); got != step.want || strings.Count(log.String(), "level=ERROR") != step.complaints {
				t.Errorf("step %d: got %q, and the log has %s", i, got, &log)
			}
		}
	})
}

func TestASecretGivenInPlaceOfItsFileIsNotRepeated(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, slip := range []string{
		"hunter2", "hunter2.x9", "ab/hunter2+==", "/hunter2+==", strings.Repeat("hunter2", 100),
		`{"name": "erp", "secret": "hunter2"}`, "-----BEGIN PRIVATE KEY-----hunter2",
	} {
		if _, err := secure.ReadSecret(slip); err == nil || strings.Contains(err.Error(), "hunter2") {
			t.Errorf("got %v", err)
		}
	}
	for _, name := range []string{"tokens.ndjson", "./password", filepath.Join(t.TempDir(), "password")} {
		if _, err := secure.ReadSecret(name); !strings.Contains(fmt.Sprint(err), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestASecretIsTheOneLineOfItsFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "password")
	for content, want := range map[string]string{
		"\ufeffword\r\n": `"word"`,
		"\nword\n  \n":   `"word"`,
		" two words \n":  `" two words "`,
		" \n":            "is empty",
		"user\nword\n":   "one line",
		"\xff\xfew\x00":  "UTF-16",
	} {
		if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
			t.Fatal(err)
		}
		secret, err := secure.ReadSecret(path)
		if got := fmt.Sprintf("%q %v", string(secret), err); !strings.Contains(got, want) {
			t.Errorf("%q: got %s, want %s", content, got, want)
		}
	}
}
