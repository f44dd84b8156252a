// Builds ../static, which Go embeds. With --verify it writes nothing, and fails unless ../static is what it would write.
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "esbuild";

const here = import.meta.dirname;
const target = join(here, "..", "static");

const { outputFiles, metafile } = await build({
  absWorkingDir: here,
  entryPoints: { board: "src/main.tsx", style: "src/styles/index.css", icon: "src/icon.svg" },
  outdir: target,
  assetNames: "[name]",
  // Leaflet's style sheet names pictures for markers and controls that the board does not use.
  loader: { ".woff2": "file", ".svg": "copy", ".png": "empty" },
  external: ["#default#VML"],
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome111", "firefox115", "safari16.4"],
  legalComments: "none",
  banner: { js: "/* Third-party licences: licenses.txt */", css: "/* Third-party licences: licenses.txt */" },
  metafile: true,
  write: false,
});

/** The licence of each package that has a part in the bundle. */
function licences() {
  const folders = Object.keys(metafile.inputs).flatMap((path) => path.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []);
  const texts = [...new Set(folders)].sort().map((folder) => {
    const read = (name) => readFileSync(join(here, folder, name), "utf8");
    const { name, version, license } = JSON.parse(read("package.json"));
    return `${name} ${version} (${license})\n\n${read("LICENSE").replaceAll("\r\n", "\n").trim()}\n`;
  });
  return ["Waybill's dispatch board includes the following.\n", ...texts].join(`\n${"-".repeat(80)}\n`);
}

const fresh = new Map(outputFiles.map((file) => [basename(file.path), Buffer.from(file.contents)]));
fresh.set("licenses.txt", Buffer.from(licences()));

if (process.argv.includes("--verify")) {
  const held = new Map(readdirSync(target).map((name) => [name, readFileSync(join(target, name))]));
  const names = [...new Set([...held.keys(), ...fresh.keys()])];
  const stale = names.filter((name) => !(held.has(name) && fresh.get(name)?.equals(held.get(name))));
  if (stale.length > 0) {
    console.error(`static/ differs from a fresh build in ${stale.join(", ")}: run "npm run build" and commit the result`);
    process.exit(1);
  }
} else {
  rmSync(target, { recursive: true, force: true });
  mkdirSync(target);
  for (const [name, content] of fresh) writeFileSync(join(target, name), content);
}
