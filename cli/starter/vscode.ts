// The launch configuration with which F5 replays the last failure under VS Code's debugger.
import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import { reasonOf } from '../../agent/log.js';
import { relativePath } from '../../instrument/load/package-paths.js';
import { workspaceOf } from '../../instrument/load/workspace.js';
import { UsageError } from '../usage-error.js';
import { type Configuration, withConfiguration } from './launch-file.js';
import { installedFile } from './rules.js';

/** Not Node's 9229, on which the app itself may be listening for a debugger. */
const PORT = 9239;
const ATTACH_TIMEOUT_MS = 60_000;

export interface Launch {
  file: string;
  name: string;
  /** What to write, unless the file has the configuration already. */
  content?: Buffer;
}

/** The folder that VS Code has open: in a workspace, that is often its root. */
function openFolder(cwd: string): string {
  const folders = [cwd, workspaceOf(cwd)?.root ?? cwd];
  return folders.find((folder) => fs.existsSync(path.join(folder, '.vscode'))) ?? cwd;
}

function configurationOf(folder: string, cwd: string, ruleFile: string): Configuration {
  const named = (file: string): string => `\${workspaceFolder}/${relativePath(folder, file)}`.replace(/\/$/, '');
  return {
    name: `seam-agent: debug the last failure${folder === cwd ? '' : ` of ${relativePath(folder, cwd)}`}`,
    type: 'node',
    request: 'launch',
    cwd: named(cwd),
    ...(process.env.SEAM_CONFIG && { env: { SEAM_CONFIG: named(ruleFile) } }),
    program: named(installedFile(cwd, 'dist/cli/main.js')),
    args: ['replay', 'last', `--inspect-cause=${PORT}`],
    // With this, VS Code attaches to the replay's port alone, and not to the command and each of its children.
    attachSimplePort: PORT,
    timeout: ATTACH_TIMEOUT_MS,
    console: 'integratedTerminal',
  };
}

function readBytes(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return Buffer.alloc(0);
    throw new UsageError(`cannot read ${file}: ${reasonOf(error)}`);
  }
}

/** Latin-1 gives back each byte of any code page as it was. */
function encodingOf(bytes: Buffer, file: string): BufferEncoding {
  if (!bytes.includes(0)) return isUtf8(bytes) ? 'utf8' : 'latin1';
  throw new UsageError(`${file} is in UTF-16 or UTF-32, and is left as it is: save it as UTF-8`);
}

/** Writes nothing. Throws a UsageError for a launch.json that cannot be read. */
export function planLaunch(cwd: string, ruleFile: string): Launch {
  const folder = openFolder(cwd);
  const file = path.join(folder, '.vscode', 'launch.json');
  const configuration = configurationOf(folder, cwd, ruleFile);
  const bytes = readBytes(file);
  const encoding = encodingOf(bytes, file);
  const before = bytes.toString(encoding);
  const after = withConfiguration(before, configuration, file);
  return { file, name: configuration.name, content: after === before ? undefined : Buffer.from(after, encoding) };
}

export function writeLaunch({ file, content }: Launch): void {
  if (!content) return;
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, content);
  } catch (error) {
    throw new UsageError(`cannot write ${file}: ${reasonOf(error)}`);
  }
}
