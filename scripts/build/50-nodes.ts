// Joins each node's editor script and HTML into the one file that Node-RED loads, and makes the
// examples of the editor's import menu from flows/.
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buildSync } from 'esbuild';
import { filesUnder, root } from '../tools';

export function build(): void {
  mkdirSync(join(root, 'dist/nodes'), { recursive: true });
  for (const html of filesUnder('agent/nodes/editor').filter((file) => file.endsWith('.html'))) {
    const entry = join(root, html.replace(/html$/, 'ts'));
    const script = buildSync({
      entryPoints: [entry],
      absWorkingDir: root,
      bundle: true,
      write: false,
      target: 'es2020',
    }).outputFiles[0]?.text;
    const page = `<script type="text/javascript">\n${script}</script>\n\n${readFileSync(join(root, html), 'utf8')}`;
    writeFileSync(join(root, 'dist/nodes', basename(html)), page);
  }

  rmSync(join(root, 'examples'), { recursive: true, force: true });
  mkdirSync(join(root, 'examples'));
  for (const flow of filesUnder('flows'))
    copyFileSync(join(root, flow), join(root, 'examples', basename(flow)));
}
