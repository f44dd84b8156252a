package browser

import (
	"errors"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/waybill-planner/waybill/services/internal/server"
	"github.com/waybill-planner/waybill/services/internal/testbed"
)

func TestTokensOpenTheBoardAsFarAsTheyReach(t *testing.T) {
	const readerToken = "the-secret-of-the-reader"
	admin := fmt.Sprintf(`{"name": "admin", "secret": %q, "access": ["read", "write"], "regions": ["*"]}`+"\n", adminToken)
	tokens := testbed.File(t, admin+fmt.Sprintf(`{"name": "wall", "secret": %q, "access": ["read"], "regions": ["lyon"]}`, readerToken))
	s := serve(t, server.Config{Tokens: tokens}).grocer()
	address := strings.Replace(s.url, "127.0.0.1", plainHost, 1)
	p := open(t, address)
	signIn := func(token string) {
		t.Helper()
		p.focuses("[type=password]")
		p.press(token + kb.Enter)
	}
	cancel := func() {
		t.Helper()
		p.click(".side .row", "A-6")
		p.click("button", "Cancel order")
		p.click("dialog button", "Yes")
	}

	signIn("the-secret-of-nobody")
	p.shows("[role=alert]", "does not know this token")
	signIn(readerToken)
	cancel()
	p.shows(".actions [role=alert]", "Not allowed", "no write access")
	p.do(chromedp.Navigate(address + "/?region=paris")) // the token outlasts a reload
	p.shows("[role=alert]", "Not allowed", "paris")
	p.do(chromedp.Navigate(address))
	p.shows(".link-state", "Live")

	must(t, os.WriteFile(tokens, []byte(admin), 0o600))
	p.shows("[role=alert]", "does not know this token")
	p.lacks(".board")
	signIn(adminToken)
	p.until(`() => !isSecureContext`)
	cancel()
	p.shows(".panel-head", "A-6 Cancelled")

	p.click("button", "Sign out")
	p.until(`() => sessionStorage.length + localStorage.length === 0 && !document.querySelector(".board")`)
	if leaks := p.requested("the-secret"); len(leaks) > 0 {
		t.Errorf("a token is in %q", leaks)
	}
}

func TestTheBoardComesBackByItselfEvenToOtherData(t *testing.T) {
	first := serve(t, server.Config{})
	first.send("north", onAPlane(oneVan, orderAt("old-1", 5))...)
	p := open(t, first.url)
	p.shows(".summary", "To drive 10 km")
	first.send("north", orderAt("old-2", 8))
	p.shows(".summary", "To drive 16 km")

	first.stop()
	p.shows(".link-state", "Reconnecting")
	p.shows(".banner", "may be out of date")
	p.shows(".summary", "To drive 16 km")

	// Its versions and offsets count from the start again.
	second := serve(t, server.Config{Listen: strings.TrimPrefix(first.url, "http://")})
	second.send("north", onAPlane(oneVan, `order.upserted {"id": "new", "location": {"x": 3, "y": 0}, "windows": [{"end": "2026-03-02T09:00"}]}`)...)
	p.shows(".summary", "To drive 6 km")
	p.lacks(".banner")
	p.click(".lane-label", "van")
	p.shows(".panel-body", "new", "by 09:00")
	second.send("north", orderAt("newer", 4))
	p.shows(".summary", "To drive 8 km")
	p.press("[")
	p.shows(".summary", "To drive 6 km")
}

func TestAPageThatIsLeftGivesUpItsStreamAndTakesANewOneOnReturn(t *testing.T) {
	s := serve(t, server.Config{MaxStreams: 1})
	s.send("north", onAPlane(oneVan, orderAt("SO-1", 5))...)
	p := open(t, s.url)
	p.shows(".summary", "To drive 10 km")
	p.do(chromedp.Navigate(s.url + "/board/licenses.txt"))
	s.send("north", orderAt("SO-2", 8))
	streams := len(p.requested("/plan/stream"))
	p.until(`() => (setTimeout(() => history.back()), true)`)
	testbed.Eventually(t, func() error {
		if len(p.requested("/plan/stream")) == streams {
			return errors.New("the page has opened no new stream")
		}
		return nil
	})
	p.shows(".summary", "To drive 16 km")
}
