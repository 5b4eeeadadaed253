import { fileURLToPath } from 'node:url';

/** What every copy of @cspotcode/source-map-support shares. */
interface SharedData {
  retrieveMapHandlers?: ((source: string) => { url: string; map: string } | undefined)[];
}

const MARK = '\n//# sourceMappingURL=data:application/json;base64,';
const mapsByPath = new Map<string, string>();

function retrieve(source: string): { url: string; map: string } | undefined {
  const base64 = mapsByPath.get(source.startsWith('file:') ? fileURLToPath(source) : source);
  return base64 === undefined ? undefined : { url: source, map: Buffer.from(base64, 'base64').toString() };
}

/** ts-node maps stack lines itself, by the map of its own output, whose columns we have moved. This gives it ours. */
export function shareMap(shared: SharedData, path: string, code: string): void {
  const start = code.lastIndexOf(MARK);
  if (start < 0 || !shared.retrieveMapHandlers) return;
  if (!shared.retrieveMapHandlers.includes(retrieve)) shared.retrieveMapHandlers.unshift(retrieve);
  mapsByPath.set(path, code.slice(start + MARK.length));
}
