import type { ComponentChildren, JSX } from 'preact';
import { linkTo } from '../route';

interface TitleProps {
  title: ComponentChildren;
  note?: ComponentChildren;
  /** The view to go up to, and its name. */
  back?: [view: string, name: string];
  /** Buttons. */
  children?: ComponentChildren;
}

export function Title({ title, note, back, children }: TitleProps): JSX.Element {
  return (
    <header class="title">
      <div>
        {back && (
          <a class="back" href={linkTo(back[0])}>
            {back[1]}
          </a>
        )}
        <h1>{title}</h1>
        {note && <p class="note">{note}</p>}
      </div>
      {children && <div class="actions">{children}</div>}
    </header>
  );
}

/** Stands in for an answer that has not come. */
export function Waiting({ error }: { error: string | null }): JSX.Element {
  return <p class={error === null ? 'note waiting' : 'problem'}>{error ?? 'Loading…'}</p>;
}
