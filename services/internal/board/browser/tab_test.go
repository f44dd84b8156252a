package browser

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/waybill-planner/waybill/services/internal/testbed"
)

// plainHost leads to the loopback address, but unlike that is no secure origin.
const plainHost = "board.test"

var chromium struct {
	sync.Once
	ctx  context.Context
	stop func()
	err  error
}

func TestMain(m *testing.M) {
	code := m.Run()
	if chromium.stop != nil {
		chromium.stop()
	}
	os.Exit(code)
}

// launch starts the one browser that all tests share.
func launch(t testing.TB) context.Context {
	path := testbed.Program(t, "chromium")
	chromium.Do(func() {
		options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU,
			chromedp.StartTimeout(testbed.Patience), chromedp.Flag("no-sandbox", os.Geteuid() == 0),
			chromedp.Flag("disable-background-networking", true), chromedp.Flag("disable-component-update", true),
			chromedp.Flag("disable-quic", true), chromedp.Flag("no-proxy-server", true),
			chromedp.Flag("host-resolver-rules", "MAP "+plainHost+" 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
		allocator, stop := chromedp.NewExecAllocator(context.Background(), options...)
		chromium.ctx, _ = chromedp.NewContext(allocator)
		chromium.stop, chromium.err = stop, chromedp.Do(chromium.ctx)
	})
	must(t, chromium.err)
	return chromium.ctx
}

// tab is a page that is used as a person would use it: with the mouse and the keys.
type tab struct {
	t   testing.TB
	ctx context.Context

	mu       sync.Mutex
	requests []string
	faults   []string
}

// open loads a page in a zone that no region of the tests has. The test fails on any exception or breach of the page's policy.
func open(t testing.TB, url string) *tab {
	ctx, closeTab := chromedp.NewContext(launch(t), chromedp.WithNewBrowserContext())
	p := &tab{t: t, ctx: ctx}
	must(t, chromedp.Listen(ctx, func(event any) {
		if sent, ok := event.(*network.EventRequestWillBeSent); ok {
			p.note(&p.requests, sent.Request.URL)
		}
	}))
	messages := chromedp.Console(ctx)
	var reading sync.WaitGroup
	reading.Go(func() {
		for message, err := range messages {
			if err != nil {
				return
			}
			if message.IsException() || message.Type == "error" && message.Source != "network" {
				p.note(&p.faults, message.Text)
			}
		}
	})
	t.Cleanup(func() {
		closeTab()
		if reading.Wait(); len(p.faults) > 0 {
			t.Errorf("the console has errors: %q", p.faults)
		}
	})
	call(p, emulation.SetTimezoneOverride, emulation.SetTimezoneOverrideParams{TimezoneID: "Asia/Tokyo"})
	call(p, emulation.SetFocusEmulationEnabled, emulation.SetFocusEmulationEnabledParams{Enabled: true})
	p.do(chromedp.EmulateViewport(1440, 900), chromedp.Navigate(url))
	return p
}

func (p *tab) note(list *[]string, text string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	*list = append(*list, text)
}

// requested returns the URLs that the page has asked for and that hold a text.
func (p *tab) requested(text string) []string {
	p.mu.Lock()
	defer p.mu.Unlock()
	return slices.DeleteFunc(slices.Clone(p.requests), func(url string) bool { return !strings.Contains(url, text) })
}

func (p *tab) do(steps ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	run(p, chromedp.Steps(steps...))
}

func run[T any](p *tab, action chromedp.Action[T]) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.ctx, testbed.Patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	must(p.t, err)
	return result
}

func call[P, R any](p *tab, command cdp.Command[P, R], params P) {
	p.t.Helper()
	run(p, func(ctx context.Context, target *chromedp.Target) (R, error) {
		return cdp.Call(ctx, target, command, params)
	})
}

// eval calls a function of JavaScript.
func eval[T any](p *tab, function string, args ...any) T {
	p.t.Helper()
	list, err := json.Marshal(append([]any{}, args...))
	must(p.t, err)
	return run(p, chromedp.Evaluate[T](fmt.Sprintf("(%s)(...%s)", function, list), chromedp.EvalAwaitPromise))
}

// text returns what the matching elements show, with single spaces.
func (p *tab) text(selector string) string {
	p.t.Helper()
	return eval[string](p, `s => [...document.querySelectorAll(s)].map(e => e.innerText).join(" ").replace(/\s+/g, " ")`, selector)
}

// shows waits until the matching elements show all the texts.
func (p *tab) shows(selector string, texts ...string) {
	p.t.Helper()
	testbed.Eventually(p.t, func() error {
		shown := p.text(selector)
		if at := slices.IndexFunc(texts, func(text string) bool { return !strings.Contains(shown, text) }); at >= 0 {
			return fmt.Errorf("%s does not show %q but %q, and the page: %s", selector, texts[at], shown, p.text("body"))
		}
		return nil
	})
}

// until waits for a function of JavaScript to give true.
func (p *tab) until(function string, args ...any) {
	p.t.Helper()
	testbed.Eventually(p.t, func() error {
		if !eval[bool](p, function, args...) {
			return fmt.Errorf("it never holds that %s of %v, and the page shows: %s", function, args, p.text("body"))
		}
		return nil
	})
}

func (p *tab) lacks(selector string) {
	p.t.Helper()
	p.until(`s => !document.querySelector(s)`, selector)
}

func (p *tab) focuses(selector string) {
	p.t.Helper()
	p.until(`s => document.activeElement.matches(s)`, selector)
}

type point struct{ X, Y float64 }

// click waits for a matching element that shows a text, is enabled, holds still and is not covered, and clicks it.
func (p *tab) click(selector, text string) {
	p.t.Helper()
	const find = `async (selector, text) => {
		const e = [...document.querySelectorAll(selector)].find(e => e.innerText.includes(text) && !e.disabled);
		if (!e) return null;
		e.scrollIntoView({block: "nearest"});
		const box = e.getBoundingClientRect(), X = box.x + box.width / 2, Y = box.y + box.height / 2;
		await new Promise(requestAnimationFrame);
		return e.getBoundingClientRect().y === box.y && e.contains(document.elementFromPoint(X, Y)) ? {X, Y} : null;
	}`
	var at *point
	testbed.Eventually(p.t, func() error {
		if at = eval[*point](p, find, selector, text); at == nil {
			return fmt.Errorf("there is no %s with %q to click, and the page shows: %s", selector, text, p.text("body"))
		}
		return nil
	})
	p.do(chromedp.MouseClickXY(at.X, at.Y))
}

// press types as a keyboard does. Chromedp's own way sends a key's text even if the page has taken the key for itself.
func (p *tab) press(keys string) {
	p.t.Helper()
	for _, key := range keys {
		events := kb.Encode(key)
		down, up := *events[0], *events[len(events)-1]
		if len(events) == 3 {
			down.Text = events[1].Text
		}
		call(p, input.DispatchKeyEvent, down)
		call(p, input.DispatchKeyEvent, up)
	}
}

// drop drags files onto the page.
func (p *tab) drop(paths ...string) {
	p.t.Helper()
	data := &input.DragData{Items: []*input.DragDataItem{}, Files: paths, DragOperationsMask: 1}
	for _, step := range []input.DispatchDragEventType{"dragEnter", "dragOver", "drop"} {
		call(p, input.DispatchDragEvent, input.DispatchDragEventParams{Type: step, X: 300, Y: 300, Data: data})
	}
}

// painted waits for a solid patch of a colour on a canvas, and returns the topmost.
func (p *tab) painted(selector string, colour [3]int) point {
	p.t.Helper()
	const find = `(selector, colour) => {
		for (const canvas of document.querySelectorAll(selector)) {
			const {width, height} = canvas, box = canvas.getBoundingClientRect();
			if (!width) continue;
			const {data} = canvas.getContext("2d").getImageData(0, 0, width, height);
			const has = at => data[4 * at + 3] === 255 && colour.every((value, i) => data[4 * at + i] === value);
			for (let at = 0; at < width * height; at++) {
				if (has(at) && has(at + 2) && has(at + 2 * width) && has(at + 2 * width + 2)) {
					return {X: box.x + at % width + 1, Y: box.y + Math.floor(at / width) + 1};
				}
			}
		}
		return null;
	}`
	var at *point
	testbed.Eventually(p.t, func() error {
		if at = eval[*point](p, find, selector, colour); at == nil {
			return fmt.Errorf("%s has no patch of %v", selector, colour)
		}
		return nil
	})
	return *at
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
