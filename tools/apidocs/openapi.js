// Lints an OpenAPI document by the rules in redocly.yaml, without letting the linter call home.
import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import path from "node:path";

const redocly = createRequire(import.meta.url).resolve("@redocly/cli/bin/cli.js");
const rules = path.join(import.meta.dirname, "redocly.yaml");
const { status } = spawnSync(process.execPath, [redocly, "lint", process.argv[2], "--config", rules, "--format", "stylish"], {
  env: { ...process.env, REDOCLY_TELEMETRY: "off", REDOCLY_SUPPRESS_UPDATE_NOTICE: "true" },
  stdio: "inherit",
});
process.exitCode = status ?? 1;
