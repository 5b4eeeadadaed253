// Joins what the preload needs into dist/agent/bundle.js. Loading a hundred files would double an app's start-up
// time, and calls between them are faster in one scope.
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const root = path.resolve(import.meta.dirname, '..');
const folder = path.join(root, 'agent');
const fromBundle = (file) => `./${path.relative(folder, file).replaceAll(path.sep, '/')}`;

/** A warm start needs none of these, and they share no state with the rest. */
const APART = /\/(rewrite-file|restore|unmatched|dump-output|mask\/index|store\/address|store\/follower)\.js$/;

const keepPlaces = {
  name: 'keep-places',
  setup(bundler) {
    bundler.onResolve({ filter: APART }, ({ path: name, resolveDir }) => ({
      path: fromBundle(path.join(resolveDir, name)),
      external: true,
    }));
    bundler.onResolve({ filter: /\/recorder\/index\.js$/ }, () => ({ path: './recorder.js', external: true }));
    // Each file still finds its neighbours in dist/ from where it would have been.
    bundler.onLoad({ filter: /\.ts$/ }, ({ path: file }) => {
      const placeOf = (each) => `require('node:path').join(__dirname, ${JSON.stringify(fromBundle(each))})`;
      const contents = fs
        .readFileSync(file, 'utf8')
        .replace(/(?<=[({])__(dir|file)name(?=[,)])/g, (_, kind) =>
          placeOf(kind === 'dir' ? path.dirname(file) : file.replace(/ts$/, 'js')),
        )
        .replace(/require\.resolve\('(\.[^']+)'\)/g, (_, name) => placeOf(path.join(path.dirname(file), name)));
      return { contents, loader: 'ts' };
    });
  },
};

await build({
  // The recorder is apart because nothing in it loads lazily, which lets V8 take its variables for constants.
  entryPoints: { bundle: path.join(folder, 'launch.ts'), recorder: path.join(folder, 'recorder/index.ts') },
  outdir: path.join(root, 'dist/agent'),
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  plugins: [keepPlaces],
  logLevel: 'warning',
});
