// Validates an AsyncAPI document and all that it refers to. A warning counts as a fault.
import path from "node:path";
import { DiagnosticSeverity, Parser, fromFile } from "@asyncapi/parser";

const file = path.resolve(process.argv[2]);
const { document, diagnostics } = await fromFile(new Parser(), file).parse();
const faults = diagnostics.filter(({ severity }) => severity <= DiagnosticSeverity.Warning);
for (const { source, range, message, path } of faults) {
  console.error(`${source ?? file}:${range.start.line + 1}: ${message} (${path.join(".")})`);
}
if (document && faults.length === 0) {
  console.log(`${path.basename(file)} is valid, with ${document.channels().length} channels`);
} else {
  process.exitCode = 1;
}
