import type { VNode } from "preact";
import { explain, Refusal } from "../api/client";
import { type Reading, withChoice, withColumn, withOption } from "./reading";

interface Props {
  reading: Reading;
  onChange(reading: Reading): void;
}

/** A date field reports each digit of its year as a change, and so passes through the year 2. */
const earliestDay = "2000-01-01";

const wordings: Record<string, Record<string, string>> = {
  dates: { dmy: "Day, month, year", mdy: "Month, day, year", ymd: "Year, month, day" },
  decimal: { point: "Decimal point: 1,234.5", comma: "Decimal comma: 1.234,5" },
};

/** Why a file cannot be read, with the ways out that the server offers. */
export function Question({ error, reading, onChange }: Props & { error: unknown }): VNode {
  const { option = "", choices = [] } = error instanceof Refusal ? error : {};
  // Some choices are patterns to fill in: YYYY-MM-DD, and HEADER=lat for a field that no column was found for.
  const lacking = option === "column" && choices[0]?.startsWith("HEADER=") ? choices[0].slice("HEADER=".length) : undefined;
  const offered = option === "date" || lacking ? [] : choices;
  return (
    <div class={option ? "callout warn" : "callout bad"} role="alert">
      <p>{option ? explain(error).replace(/; settle it with .*$/, ".") : explain(error)}</p>
      <div class="buttons">
        {offered.map((choice) => (
          <button key={choice} type="button" onClick={() => onChange(withChoice(reading, option, choice))}>
            {wordings[option]?.[choice] ?? (option === "column" ? choice.replace(/=([^=]*)$/, " is $1") : choice)}
          </button>
        ))}
        {option === "date" && (
          <input
            type="date"
            aria-label="The day of the file's times"
            min={earliestDay}
            onChange={({ currentTarget: field }) => field.validity.valid && onChange(withOption(reading, "date", field.value))}
          />
        )}
        {lacking && (
          <label key={lacking}>
            The header of the column to read as {lacking}
            <input onChange={(event) => onChange(withColumn(reading, event.currentTarget.value.trim(), lacking))} />
          </label>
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
