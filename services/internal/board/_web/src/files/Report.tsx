import type { VNode } from "preact";
import type { ColumnReading, ImportReport, Remark } from "../api/types";
import { counted, dotted, figure } from "../text/words";

const remarksShown = 200;

export function contentsOf({ orders, vehicles, depots }: ImportReport): string {
  // A row of vehicles may have a count.
  const parts = Object.entries({ order: orders, "vehicle row": vehicles, depot: depots }).filter(([, count]) => count > 0);
  return parts.map(([noun, count]) => counted(count, noun)).join(", ") || "nothing";
}

export function Remarks({ report }: { report: ImportReport }): VNode {
  return (
    <>
      <RemarkList tone="bad" title={`${counted(report.rejected.length, "row")} left out`} remarks={report.rejected} />
      <RemarkList tone="warn" title={counted(report.warnings.length, "warning")} remarks={report.warnings} />
    </>
  );
}

function RemarkList({ tone, title, remarks }: { tone: string; title: string; remarks: Remark[] }): VNode | null {
  if (remarks.length === 0) return null;
  return (
    <div class={`callout ${tone} remarks`}>
      <b>{title}</b>
      <ul>
        {remarks.slice(0, remarksShown).map(({ sheet, line, column, header, reason }, index) => {
          const where = dotted(sheet, line > 0 && `Line ${line}`, column && `column ${column}${header ? ` (${header})` : ""}`);
          return <li key={index}>{`${where || "Whole file"}: ${reason}`}</li>;
        })}
        {remarks.length > remarksShown && <li>and {figure(remarks.length - remarksShown)} more, which waybill send lists</li>}
      </ul>
    </div>
  );
}

/** How each column was read, which can be changed. */
export function Columns({ columns, onMap }: { columns: ColumnReading[]; onMap(header: string, field: string): void }): VNode {
  return (
    <table class="columns">
      <thead>
        <tr>
          <th>Column</th>
          <th>Header</th>
          <th>Read as</th>
          <th>Note</th>
        </tr>
      </thead>
      <tbody>
        {columns.map(({ sheet, column, header, field, note }) => (
          <tr key={`${sheet}\n${column}\n${field}`}>
            <td>{dotted(sheet, column)}</td>
            <td>{header}</td>
            <td>
              <input
                aria-label={`Read ${header} as`}
                list="fields"
                defaultValue={field}
                onChange={(event) => onMap(header, event.currentTarget.value.trim())}
              />
            </td>
            <td class="faint">{note}</td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
