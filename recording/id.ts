const IDS_PER_DRAW = 256;
let entropy = '';

export function newId(startedAt: number): string {
  entropy ||= (require('node:crypto') as typeof import('node:crypto')).randomBytes(4 * IDS_PER_DRAW).toString('hex');
  const random = entropy.slice(0, 8);
  entropy = entropy.slice(8);
  // It begins with a letter, so that it is never taken for a recording's number.
  return `r${Math.floor(startedAt).toString(36)}${random}`;
}
