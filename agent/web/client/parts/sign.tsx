import type { ComponentChildren, JSX } from 'preact';
import type { Verdict } from '../../../analysis/report';

export type Tone = Verdict['status'];

/** Each has its own outline and mark, so that none depends on its colour. */
const SHAPES: Record<Tone, { outline: string; mark: string }> = {
  works: { outline: 'M10 1a9 9 0 1 0 0 18a9 9 0 1 0 0-18', mark: 'M6 10.3l2.8 2.7l5.2-5.7' },
  unsure: {
    outline: 'M10 0l10 10l-10 10l-10-10z',
    mark: 'M7.8 8.2a2.2 2.2 0 1 1 3.2 1.9q-1 .5-1 1.3m0 2.7v.1',
  },
  fails: {
    outline: 'M4 1.5h12q2.5 0 2.5 2.5v12q0 2.5-2.5 2.5h-12q-2.5 0-2.5-2.5v-12q0-2.5 2.5-2.5',
    mark: 'M6.5 6.5l7 7m0-7l-7 7',
  },
};

/** A state in words, behind its sign. */
export function Signed({ tone, children }: { tone: Tone; children: ComponentChildren }): JSX.Element {
  return (
    <span class={`signed ${tone}`}>
      <svg viewBox="0 0 20 20" aria-hidden="true">
        <path class="outline" d={SHAPES[tone].outline} />
        <path class="mark" d={SHAPES[tone].mark} />
      </svg>
      <span>{children}</span>
    </span>
  );
}
