// The values are in styles/theme.css, once for light and once for dark.
export const INK = 'var(--ink)';
export const MUTED = 'var(--muted)';
export const SURFACE = 'var(--surface)';
export const ACCENT = 'var(--accent)';
export const CAUTION = 'var(--caution)';
export const BAD = 'var(--bad)';
