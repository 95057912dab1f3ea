import type { ComponentChildren, JSX } from 'preact';

interface CardProps {
  title: string;
  /** A line under the title that says how to read the content. */
  note?: ComponentChildren;
  children: ComponentChildren;
}

export function Card({ title, note, children }: CardProps): JSX.Element {
  return (
    <section class="card">
      <header>
        <h2>{title}</h2>
        {note && <p class="note">{note}</p>}
      </header>
      {children}
    </section>
  );
}
