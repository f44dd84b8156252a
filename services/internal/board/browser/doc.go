// Package browser holds the tests that use the dispatch board in Chromium, against a whole server.
// They see the committed bundle, so run "npm run build" in ../_web after a change to it.
package browser
