import type { ComponentChildren, JSX } from 'preact';

export type Fact = [name: string, value: ComponentChildren];

/** Facts that do not apply are given as false or null. `small` is for words and dates. */
export function Facts({ facts, small }: { facts: (Fact | false | null)[]; small?: boolean }): JSX.Element {
  return (
    <dl class={small ? 'facts small' : 'facts'}>
      {facts.map(
        (fact) =>
          fact && (
            <div key={fact[0]}>
              <dt>{fact[0]}</dt>
              <dd>{fact[1]}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
