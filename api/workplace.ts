// Where a seam records to, and with what: the running agent's rule file and recorder, or else its own.
import fs from 'node:fs';
import path from 'node:path';
import { findRuleFile, loadRuleFile, parseRuleFile, type RuleFile } from '../agent/config/rule-file.js';
import { DumpOutput } from '../agent/dump-output.js';
import { Masking } from '../agent/masking.js';
import { Tally } from '../agent/rules/tally.js';
import { running } from '../agent/running.js';
import type { Recorder } from '../agent/target.js';
import type { Recording } from '../recording/recording.js';
import { SeamLog } from './log.js';
import type { Settings } from './options.js';

let own: RuleFile | undefined;
let recorder: Pick<Recorder, 'recordCall' | 'placeOf'> | undefined;
const outputs = new Map<string, DumpOutput>();
const log = new SeamLog();
const masking = new Masking(() => ruleFileOf({}).settings);
const tally = new Tally(new SharedArrayBuffer(Tally.BYTES), 0);

/** It throws for a rule file that is wrong, since that may ask for more masking than the defaults give. */
function readOwn(): RuleFile {
  const root = fs.realpathSync(process.cwd());
  if (findRuleFile(root) !== undefined) return loadRuleFile(root);
  const environment = process.env.SEAM_ENV || undefined;
  return parseRuleFile({ path: path.join(root, 'seam.config.json'), root, environment, text: '{ "rules": [] }' });
}

export function ruleFileOf({ recordDumpLocation }: Settings): RuleFile {
  let ruleFile = running()?.agent?.state.ruleFile;
  if (!ruleFile) {
    own ??= readOwn();
    ruleFile = own;
  }
  return recordDumpLocation ? { ...ruleFile, dumpFolder: path.resolve(ruleFile.root, recordDumpLocation) } : ruleFile;
}

export function recorderOf(settings: Settings): NonNullable<typeof recorder> {
  const {
    root,
    settings: { limits },
  } = ruleFileOf(settings);
  log.settings = settings;
  recorder ??=
    running()?.agent?.recorder ??
    (require('../agent/recorder.js') as typeof import('../agent/recorder/index.js')).createCallRecorder({
      root,
      limits,
      recordCallerSnapshot: true,
      livePackages: [],
      targetsOf: () => [],
      warn: (message) => log.warn(masked(message)),
    });
  return recorder;
}

export const masked = (text: string): string => masking.maskText(text);

/** Writes at once, so that a `verify` or a command that comes next finds it. Gives whether it did. */
export function keep(recording: Recording, settings: Settings): boolean {
  const ruleFile = ruleFileOf(settings);
  const known = outputs.get(ruleFile.dumpFolder);
  const output = known?.suits(ruleFile) ? known : new DumpOutput(ruleFile, masking, log);
  outputs.set(ruleFile.dumpFolder, output);
  log.settings = settings;
  return output.write([{ call: { bytes: 0, encode: () => recording }, tally }]).recordings > 0;
}
