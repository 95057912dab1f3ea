import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';
import { Refusal } from '../data/agent';
import { askAgain } from '../data/live-source';

interface SaveFormProps {
  /** On the button. */
  action: string;
  /** Gives a sentence when the fields need mending first. */
  save: () => string | Promise<void>;
  /** The link to follow afterwards. */
  done: string;
  children: ComponentChildren;
}

/** What was typed stays when saving fails, as it will at the edge of the Wi-Fi. */
export function SaveForm({ action, save, done, children }: SaveFormProps): JSX.Element {
  const [problem, setProblem] = useState<string | null>(null);
  const [saving, setSaving] = useState(false);

  async function submit(): Promise<void> {
    const saved = save();
    if (typeof saved === 'string') return setProblem(saved);
    setSaving(true);
    try {
      await saved;
      askAgain();
      location.hash = done;
    } catch (error) {
      setProblem(
        error instanceof Refusal ? error.message : 'Not saved: the agent is out of reach. Try again.',
      );
    }
    setSaving(false);
  }

  return (
    <form
      class="card"
      onSubmit={(event) => {
        event.preventDefault();
        if (!saving) void submit();
      }}
    >
      {children}
      {problem && (
        <p class="problem" role="alert">
          {problem}
        </p>
      )}
      <div class="actions">
        <button class="primary">{saving ? 'Saving…' : action}</button>
        <a class="button" href={done}>
          Cancel
        </a>
      </div>
    </form>
  );
}
