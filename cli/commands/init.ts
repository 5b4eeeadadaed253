import { existsSync, realpathSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { RULE_FILE_NAME, ruleFileIn } from '../../agent/config/rule-file.js';
import { reasonOf } from '../../agent/log.js';
import { readManifest } from '../../instrument/load/workspace.js';
import { includedSiblings, starterText } from '../starter/rules.js';
import { type Launch, planLaunch, writeLaunch } from '../starter/vscode.js';
import { warn, writeJson, writeLines } from '../terminal/output.js';
import { inertLine } from '../terminal/text.js';

const NEXT_STEPS = [
  'Next:',
  '  node --import seam-agent app.js   run your app until it fails',
  '  npx seam-agent list               see the failures and their causes',
  '  npx seam-agent replay last        run the newest again, without the app',
  '                                    fix the bug',
  '  npx seam-agent replay last        see whether the failure is gone',
  '  npx seam-agent verify --accept    hold the code to what it does now',
  '  npx seam-agent gen-tests          write a regression test',
];

/** Writes a starter rule file where the agent will look for it, and with `vscode` a launch configuration. */
export async function run({ cwd, vscode, json }: { cwd: string; vscode: boolean; json: boolean }): Promise<number> {
  const file = path.resolve(cwd, process.env.SEAM_CONFIG || ruleFileIn(cwd) || RULE_FILE_NAME);
  // First, so that nothing is written where launch.json is refused.
  const launch = vscode ? planLaunch(cwd, file) : undefined;
  let include: string[] | undefined;
  try {
    if (!launch || !existsSync(file)) include = writeStarter(file);
  } catch (error) {
    const message =
      (error as NodeJS.ErrnoException).code === 'EEXIST'
        ? `${file} already exists, and is left as it is. "seam-agent check" validates it.`
        : `cannot write ${file}: ${reasonOf(error)}`;
    warn(message);
    if (json) writeJson({ file, created: false, error: message });
    return 2;
  }
  if (launch) writeLaunch(launch);

  if (json) {
    const launched = launch && { file: launch.file, name: launch.name, added: launch.content !== undefined };
    writeJson({ file, created: include !== undefined, include, launch: launched });
  } else {
    const lines = [...starterLines(file, include), ...(launch ? launchLines(launch) : [])];
    writeLines([...lines.map(inertLine), ...(include ? ['', ...NEXT_STEPS] : [])]);
  }
  return 0;
}

/** Gives the packages that the file includes. */
function writeStarter(file: string): string[] {
  const root = realpathSync(path.dirname(file));
  const include = includedSiblings(root);
  writeFileSync(file, starterText(root, include), { flag: 'wx' });
  try {
    readManifest(root);
  } catch (error) {
    const fault = `${path.join(root, 'package.json')} cannot be read (${reasonOf(error)})`;
    warn(inertLine(`${fault}. If the app uses packages of your workspace, add them to "include".`));
  }
  return include;
}

function starterLines(file: string, include: string[] | undefined): string[] {
  if (!include) return [`${file} already exists, and is left as it is.`];
  return [
    `Wrote ${file}.`,
    'Its rules keep each request that answers 5xx, and each call that throws or ends the process.',
    ...(include.length > 0 ? [`These packages of yours count as own code: ${include.join(', ')}.`] : []),
  ];
}

function launchLines({ file, name, content }: Launch): string[] {
  return [
    content ? `Added "${name}" to ${file}.` : `${file} has "${name}" already.`,
    "Choose it in VS Code's Run and Debug view. F5 then replays the last failure, and pauses at its cause.",
  ];
}
