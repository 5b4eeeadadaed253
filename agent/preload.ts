// The entry for `node --import seam-agent` and `node --require seam-agent`. Switched off, it loads nothing else.
if (/^(0|false|no|off)?$/i.test(process.env.SEAM_DISABLE ?? '')) {
  // launch.ts and all that it needs, as one file: see scripts/bundle.mjs.
  (require('./bundle.js') as typeof import('./launch.js')).launch();
}
