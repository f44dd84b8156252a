// Shows that the checks can fail, on copies of the schemas with one thing broken.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";

const here = import.meta.dirname;

function check(t, script, document, { file = document, from, to }) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "waybill-schemas-"));
  t.after(() => fs.rmSync(folder, { recursive: true }));
  fs.cpSync(path.join(here, "../../schemas"), folder, { recursive: true });
  const text = fs.readFileSync(path.join(folder, file), "utf8");
  assert.ok(text.includes(from), `${file} has no ${from}`);
  fs.writeFileSync(path.join(folder, file), text.replace(from, to));
  const { status, stdout, stderr } = spawnSync(process.execPath, [path.join(here, script), path.join(folder, document)], { encoding: "utf8" });
  assert.equal(status, 1);
  return stdout + stderr;
}

for (const [name, damage, said] of [
  ["an unknown action", { from: "action: send", to: "action: shout" }, /operations\.logEvents/],
  ["a missing schema", { from: "vehicle-route.json", to: "nowhere.json" }, /nowhere\.json/],
  ["a broken schema", { file: "order-status.json", from: '"type": "object"', to: '"type": "thing"' }, /type/],
]) {
  test(`AsyncAPI with ${name} is refused`, (t) => assert.match(check(t, "asyncapi.js", "asyncapi.yaml", damage), said));
}

for (const [name, damage, said] of [
  ["a misspelt field", { from: '"responses"', to: '"answers"' }, /answers/],
  ["a missing schema", { from: "plan.json", to: "nowhere.json" }, /no-unresolved-refs/],
]) {
  test(`OpenAPI with ${name} is refused`, (t) => assert.match(check(t, "openapi.js", "openapi.json", damage), said));
}
