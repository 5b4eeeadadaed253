// Builds the viewer's page into dist/viewer/web. `npm run typecheck` checks its types.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const root = path.resolve(import.meta.dirname, '..');
const web = (file) => path.join(root, 'viewer/web', file);
const licence = fs.readFileSync(path.join(root, 'node_modules/preact/LICENSE'), 'utf8');

await build({
  entryPoints: [
    { in: web('main.tsx'), out: 'app' },
    { in: web('styles/app.css'), out: 'app' },
    { in: web('icon.svg'), out: 'icon' },
  ],
  outdir: path.join(root, 'dist/viewer/web'),
  bundle: true,
  minify: true,
  target: 'es2023',
  loader: { '.svg': 'copy' },
  footer: { js: `/*! This holds Preact.\n\n${licence}*/` },
  logLevel: 'warning',
});
