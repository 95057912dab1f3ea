import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './project';

export const PAGES = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];

export const readPage = (page) => readFileSync(join(root, page), 'utf8');

export function codeBlocks(page, language) {
  const fence = new RegExp(`^ *\`\`\`${language}\\n([^]*?)^ *\`\`\`$`, 'gm');
  return [...readPage(page).matchAll(fence)].map(([, code]) => code);
}
