import { existsSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { RULE_FILE_NAME, ruleFileIn } from '../../agent/config/rule-file.js';
import { reasonOf } from '../../agent/log.js';
import { relativePath } from '../../instrument/load/package-paths.js';
import { warn, writeJson, writeLines } from '../terminal/output.js';
import { inertLine } from '../terminal/text.js';

/** Writes a starter rule file, where the agent will look for it. */
export async function run({ cwd, json }: { cwd: string; json: boolean }): Promise<number> {
  const file = path.resolve(cwd, process.env.SEAM_CONFIG || ruleFileIn(cwd) || RULE_FILE_NAME);
  const root = path.dirname(file);
  const method = existsSync(path.join(root, 'src')) ? 'src/**::*' : '**::*';
  const starter = { $schema: schemaPath(root), rules: [{ method, exception: '*', history: 3 }] };
  try {
    writeFileSync(file, `${JSON.stringify(starter, null, 2)}\n`, { flag: 'wx' });
  } catch (error) {
    const message =
      (error as NodeJS.ErrnoException).code === 'EEXIST'
        ? `${file} already exists, and is left as it is. "seam-agent check" validates it.`
        : `cannot write ${file}: ${reasonOf(error)}`;
    warn(message);
    if (json) writeJson({ file, created: false, error: message });
    return 2;
  }
  if (json) writeJson({ file, created: true });
  else writeLines(nextSteps(file));
  return 0;
}

/** In a monorepo, the package is often installed in a folder above. */
function schemaPath(root: string): string {
  for (let folder = root; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    const schema = path.join(folder, 'node_modules/seam-agent/config.schema.json');
    if (existsSync(schema)) return relativePath(root, schema).replace(/^(?=node_modules)/, './');
  }
  return './node_modules/seam-agent/config.schema.json';
}

function nextSteps(file: string): string[] {
  return [
    `Wrote ${inertLine(file)}. Its rule keeps the first 3 calls of each function that throw.`,
    'Narrow "method" to the function that you are after, such as "src/orders.js::checkout". Then:',
    '',
    '  npx seam-agent check              lists the functions that the rule matches',
    '  node --import seam-agent app.js   records them',
    '  npx seam-agent list               lists the recordings',
  ];
}
