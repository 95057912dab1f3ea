// What stands round the views, on the live page and in the report.
import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { Title } from '../parts/title';
import { linkTo } from '../route';

export function Brand(): JSX.Element {
  return (
    <a class="brand" href={linkTo('')}>
      <svg viewBox="0 0 24 24" aria-hidden="true">
        <rect width="24" height="24" rx="6" />
        <path d="M4 17l7-10v10l7-10v10" />
      </svg>
      Chirpmeter
    </a>
  );
}

export function SimulatedNotice(): JSX.Element {
  return (
    <aside class="simulated">
      <b>Simulated data.</b> These frames come from the simulator; no radio sent them.
    </aside>
  );
}

export function NotFound(): JSX.Element {
  return (
    <Title
      title="Nothing is here"
      note="The link may be to a run that has not been heard."
      back={['', 'Overview']}
    />
  );
}

export interface ExportItem {
  name: string;
  use: string;
  href: string;
  fileName: string;
}

export function ExportMenu({ items }: { items: ExportItem[] }): JSX.Element {
  const menu = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    const summary = menu.current?.querySelector('summary');
    const close = (event: Event): void => {
      if (!menu.current?.open || event.target === summary) return;
      if (event instanceof KeyboardEvent && event.key !== 'Escape') return;
      if (menu.current.contains(document.activeElement)) summary?.focus();
      menu.current.open = false;
    };
    const listening = new AbortController();
    for (const type of ['click', 'keydown']) addEventListener(type, close, { signal: listening.signal });
    return () => listening.abort();
  }, []);
  return (
    <details class="menu" ref={menu}>
      <summary class="button">Export</summary>
      <div>
        {items.map(({ name, use, href, fileName }) => (
          <a key={name} href={href} download={fileName}>
            {name} <small>{use}</small>
          </a>
        ))}
      </div>
    </details>
  );
}
