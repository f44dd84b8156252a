// The page's policy lets nothing write markup but through this filter. Leaflet writes one probe as it loads, and the
// plain text of its scale; anything else comes out empty.

interface TrustedTypes {
  createPolicy(name: string, rules: { createHTML(text: string): string }): unknown;
}

(globalThis as { trustedTypes?: TrustedTypes }).trustedTypes?.createPolicy("default", {
  createHTML: (text) => (text === "<svg/>" || !/[<&]/.test(text) ? text : ""),
});
