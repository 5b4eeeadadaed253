// Masking has two steps: find a recording's secrets, then replace every copy of each. docs/secrets.md has the rules.
import type { Recording, Source } from '../recording.js';
import { worthMasking } from './computed.js';
import { Environment } from './environment.js';
import { Finder, type Finding } from './finder.js';
import { Masking } from './masking.js';
import { Names } from './names.js';
import { replaceIn } from './replace.js';
import { Search } from './search.js';
import { Mint, Secrets } from './secrets.js';
import { SourceFile } from './source-file.js';

export { alignSource } from './align.js';

export interface MaskSettings {
  keys: string[];
  patterns: string[];
}

export interface Masker {
  /** May change the body and the summary in place, but never a source. */
  mask(recording: Recording): Recording;
  maskText(text: string): string;
}

const MOST_LABELS = 8;
const MOST_STAND_INS = 100;
const STAND_IN_KEPT = 60;

/** `ACME-\d+`, or with flags, `/acme-\d+/i`. */
function compile(pattern: string): RegExp {
  const [, source = pattern, flags = ''] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(pattern) ?? [];
  return new RegExp(source, `${flags.replace(/[gy]/g, '')}g`);
}

export function createMasker(settings: MaskSettings, env: NodeJS.ProcessEnv): Masker {
  const names = new Names(settings.keys);
  const patterns = settings.patterns.map(compile);
  const environment = new Environment(env);
  const mint = new Mint();
  /** Those of the environment and of the sources. */
  const lasting = new Secrets(mint);
  const own = new Secrets(mint, lasting);
  const trial = new Secrets(mint);
  const files = new WeakMap<Source, SourceFile>();
  const newFinder = (): Finder => new Finder(names, patterns);

  function readEnvironment(): void {
    for (const finding of environment.newSecrets(newFinder())) lasting.add(finding);
  }

  function fileOf(source: Source): SourceFile {
    let file = files.get(source);
    if (!file) {
      const finder = newFinder();
      file = new SourceFile(source, finder);
      files.set(source, file);
      for (const finding of finder.findings) lasting.add(finding);
    }
    return file;
  }

  function findSecrets(recording: Recording, masking: Masking): void {
    const finder = newFinder();
    const search = new Search(recording, finder);
    search.searchInputs();
    const given = finder.findings.splice(0);
    search.searchOutputs([recording.summary.error?.message, recording.summary.cause?.message]);
    const made = finder.findings.length;
    search.searchResponse();
    // What a package put in the response, replay does not compute again.
    for (const finding of finder.findings.splice(made)) {
      (search.outputs.some((text) => text.includes(finding.text)) ? finder.findings : given).push(finding);
    }
    const isNoId = ({ text, isGuess }: Finding): boolean => !isGuess || !search.ids.has(text);
    for (const finding of given) if (isNoId(finding)) masking.add(finding);
    const others: Finding[] = [];
    for (const finding of finder.findings) {
      if (own.get(finding.text)) masking.add(finding);
      else if (isNoId(finding)) others.push(finding);
    }
    if (others.length === 0) return;
    for (const finding of worthMasking(others, search.inputs, masking, trial)) masking.add(finding);
  }

  function mask(recording: Recording): Recording {
    own.clear();
    trial.clear();
    if (environment.isDue()) readEnvironment();
    const sourceFiles = recording.sources.map(fileOf);
    const masking = new Masking(lasting, own, sourceFiles);
    findSecrets(recording, masking);
    if (masking.isEmpty) return recording;

    const { body } = recording;
    replaceIn(recording, masking);
    const isInData = masking.met.size > 0;
    const sources = sourceFiles.map((file) => masking.source(file));
    if (masking.met.size === 0) return recording;
    body.modules = body.modules.map((use, i) => ({ ...use, source: sources[i].hash }));
    const labels = [...new Set(Array.from(masking.met, ({ label }) => label))].slice(0, MOST_LABELS);
    body.standIns = Array.from(masking.met, ({ standIn }) => standIn.slice(0, STAND_IN_KEPT)).slice(0, MOST_STAND_INS);
    if (!isInData) body.maskedInSource = true;
    body.masked = labels.map((label) => masking.text(label));
    return { ...recording, sources };
  }

  function maskText(text: string): string {
    // The last recording's secrets stay, as a log line is likely to be about it.
    readEnvironment();
    const finder = newFinder();
    finder.text(text);
    const masking = new Masking(lasting, own, []);
    if (own.spellings.length > 10_000) own.clear();
    for (const finding of finder.findings) masking.add(finding);
    return masking.text(text);
  }

  return { mask, maskText };
}
