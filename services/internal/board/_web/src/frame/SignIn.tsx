import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { Session } from "../state/session";
import { Trouble } from "../widgets/bits";
import { Brand } from "./TopBar";

export function SignIn({ session, cause }: { session: Session; cause: string }): VNode {
  const field = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => field.current?.focus(), []);
  return (
    <main class="welcome">
      <form
        onSubmit={(event) => {
          event.preventDefault();
          session.signIn(field.current?.value.trim() ?? "");
          field.current?.select();
        }}
      >
        <Brand />
        <p>This server asks for a token. It is kept until you close this tab.</p>
        {/* Without a name, no failure of the script could put it into an address. */}
        <label>
          Token
          <input
            ref={field}
            type="password"
            required
            pattern="\s*[!-~]+\s*"
            title="ASCII, without spaces"
            autocomplete="current-password"
          />
        </label>
        {cause && <Trouble>{cause}</Trouble>}
        <button type="submit" class="primary">
          Open the board
        </button>
      </form>
    </main>
  );
}
