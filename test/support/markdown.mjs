import fs from 'node:fs';

/** The lines of the first fenced block in that language, so that a test does what the page says. */
export function firstBlock(file, language) {
  const block = new RegExp(`^\`\`\`${language}\n(.*?)\n\`\`\`$`, 'ms').exec(fs.readFileSync(file, 'utf8'));
  if (!block) throw new Error(`${file} has no ${language} block`);
  return block[1].split('\n');
}
