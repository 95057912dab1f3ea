// The view is named in the address's fragment, so links and the back button work from a file too.
import type { RefObject } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';

export interface Route {
  /** Empty for the first view. */
  view: string;
  params: URLSearchParams;
}

export function linkTo(view: string, params: Record<string, string> = {}): string {
  const query = new URLSearchParams(params).toString();
  return `#/${view}${query && `?${query}`}`;
}

const currentHash = (): string => (typeof location === 'undefined' ? '' : location.hash) || '#/';

/** A new view takes the focus, as a new page would, and one that is returned to keeps its scroll position. */
export function useRoute(main: RefObject<HTMLElement | null>): Route {
  const [hash, setHash] = useState(currentHash);
  const scrolled = useRef(new Map<string, number>());

  useLayoutEffect(() => {
    const positions = scrolled.current;
    const leave = (): void => {
      // Only lists are worth returning to halfway down.
      positions.set(hash, hash.includes('?') ? 0 : scrollY);
      history.scrollRestoration = 'manual';
      setHash(currentHash());
    };
    if (positions.size > 0) {
      main.current?.focus({ preventScroll: true });
      scrollTo(0, positions.get(hash) ?? 0);
    }
    addEventListener('hashchange', leave);
    return () => removeEventListener('hashchange', leave);
  }, [hash]);

  const [view = '', query] = hash.slice(2).split('?');
  return { view, params: new URLSearchParams(query) };
}
