/**
 * Calls `redraw` before and after printing, until the function returned is called. Browsers lay out for
 * paper without telling resize observers, and print at once, so `redraw` must not wait for a render.
 */
export function aroundPrinting(redraw: (onPaper: boolean) => void): () => void {
  const listening = new AbortController();
  addEventListener('beforeprint', () => redraw(true), { signal: listening.signal });
  addEventListener('afterprint', () => redraw(false), { signal: listening.signal });
  return () => listening.abort();
}
