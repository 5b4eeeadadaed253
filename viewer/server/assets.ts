import fs from 'node:fs';
import path from 'node:path';

export interface Asset {
  type: string;
  content: string | Buffer;
}

const BUILT = {
  'app.js': 'text/javascript; charset=utf-8',
  'app.css': 'text/css; charset=utf-8',
  'icon.svg': 'image/svg+xml',
};

const page = (token: string): string => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>seam-agent</title>
<link rel="icon" href="/icon.svg?token=${token}">
<link rel="stylesheet" href="/app.css?token=${token}">
<script defer src="/app.js?token=${token}"></script>
<body><noscript>The viewer needs JavaScript.</noscript></body>
</html>
`;

/** All that is served, by path. No request names a file. */
export function readAssets(token: string): Map<string, Asset> {
  const assets = new Map<string, Asset>([['/', { type: 'text/html; charset=utf-8', content: page(token) }]]);
  for (const [name, type] of Object.entries(BUILT)) {
    assets.set(`/${name}`, { type, content: fs.readFileSync(path.join(__dirname, '../web', name)) });
  }
  return assets;
}
