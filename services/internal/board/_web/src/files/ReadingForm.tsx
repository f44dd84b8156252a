import type { VNode } from "preact";
import { explain, Refusal } from "../api/client";
import { type Reading, withChoice, withOption } from "./reading";

interface Props {
  reading: Reading;
  onChange(reading: Reading): void;
}

const wordings: Record<string, Record<string, string>> = {
  dates: { dmy: "Day, month, year", mdy: "Month, day, year", ymd: "Year, month, day" },
  decimal: { point: "Decimal point: 1,234.5", comma: "Decimal comma: 1.234,5" },
};

/** Why a file cannot be read, with the ways out that the server offers. */
export function Question({ error, reading, onChange }: Props & { error: unknown }): VNode {
  const { option = "", choices = [] } = error instanceof Refusal ? error : {};
  const offered = choices.filter((choice) => option !== "column" || choice.includes("="));
  return (
    <div class={option ? "callout warn" : "callout bad"} role="alert">
      <p>{explain(error)}</p>
      <div class="buttons">
        {offered.map((choice) => (
          <button key={choice} type="button" onClick={() => onChange(withChoice(reading, option, choice))}>
            {wordings[option]?.[choice] ?? choice}
          </button>
        ))}
        {option === "date" && (
          <input
            type="date"
            aria-label="The day of the file's times"
            onChange={(event) => onChange(withOption(reading, "date", event.currentTarget.value))}
          />
        )}
        {option === "column" && (
          <input
            aria-label="A column and its field"
            placeholder="HEADER=FIELD"
            onChange={(event) => onChange(withChoice(reading, option, event.currentTarget.value))}
          />
        )}
      </div>
    </div>
  );
}

export function ReadingForm({ reading, onChange }: Props): VNode {
  const bind = (name: string): { value: string; onChange(event: { currentTarget: { value: string } }): void } => ({
    value: reading.options[name] ?? "",
    onChange: (event) => onChange(withOption(reading, name, event.currentTarget.value)),
  });
  // These take effect when they are left, and a render meanwhile must not undo the typing.
  const text = (name: string, title: string, type: "text" | "date" = "text"): VNode => (
    <label>
      {title} <input type={type as "text"} defaultValue={bind(name).value} onChange={bind(name).onChange} />
    </label>
  );
  const choice = (name: string, title: string): VNode => (
    <label>
      {title}
      <select {...bind(name)}>
        <option value="">As the file shows</option>
        {Object.entries(wordings[name] ?? {}).map(([value, wording]) => (
          <option key={value} value={value}>
            {wording}
          </option>
        ))}
      </select>
    </label>
  );
  return (
    <details>
      <summary>Options</summary>
      <div class="fields">
        {choice("dates", "Dates")}
        {choice("decimal", "Numbers")}
        {text("date", "Day of times without a date", "date")}
        {text("sheet", "Sheet")}
        <label>
          Minutes at a stop, if not given
          <input
            type="number"
            min="0"
            defaultValue={reading.serviceMinutes}
            onChange={(event) => onChange({ ...reading, serviceMinutes: event.currentTarget.value })}
          />
        </label>
        {text("source", "Source")}
      </div>
      <label class="check">
        <input
          type="checkbox"
          checked={reading.options.cancel_missing === "true"}
          onChange={(event) => onChange(withOption(reading, "cancel_missing", event.currentTarget.checked ? "true" : ""))}
        />
        Cancel the orders of this source that the file no longer has
      </label>
    </details>
  );
}
