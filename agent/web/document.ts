// What the live page and the one-file report share around the bundle.

export const TILE_HOST = 'https://tile.openstreetmap.org';

const ICON =
  "data:image/svg+xml,%3Csvg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 24 24'%3E%3Crect width='24' height='24' rx='6' fill='%230b6e79'/%3E%3Cpath d='M4 17l7-10v10l7-10v10' fill='none' stroke='white' stroke-width='2' stroke-linejoin='round' stroke-linecap='round'/%3E%3C/svg%3E";

/** Forbids everything but the given directives and the map's tiles, which load only on request. */
export function securityPolicy(...directives: string[]): string {
  const always = [
    "default-src 'none'",
    "base-uri 'none'",
    "form-action 'none'",
    'font-src data:',
    `img-src data: ${TILE_HOST}`,
  ];
  return [...always, ...directives].join('; ');
}

function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** Up to and including `<body>`. `head` is trusted markup. */
export function documentStart(title: string, head: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="${ICON}">
${head}
</head>
<body>
`;
}

export const DOCUMENT_END = '</body>\n</html>\n';

export const LIVE_PAGE: string =
  documentStart(
    'Chirpmeter',
    '<link rel="stylesheet" href="style.css">\n<script defer src="live.js"></script>',
  ) +
  '<div id="app"></div>\n<noscript><p>The live page needs JavaScript. <a href="api/report.html">The report</a> can be read without it.</p></noscript>\n' +
  DOCUMENT_END;
