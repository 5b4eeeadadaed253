// The process in which plain tests are tried before they are written.
import assert from 'node:assert/strict';
import { writeSync } from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { json } from 'node:stream/consumers';
import { mock } from 'node:test';
import { pathToFileURL } from 'node:url';
import type { Import } from '../text/names.js';
import { guard, MACHINE, NETWORK } from './guard.js';

export interface Trial {
  imports: [local: string, Import][];
  /** The statements of a node:test test, as JavaScript. */
  body: string;
  /** The code under test is loaded with `require`. */
  isCommonJs: boolean;
}

export const VERDICT_FD = 3;
/** A test that passes in both does not depend on the time zone, or sets its own. */
const ZONES = ['Pacific/Kiritimati', 'America/St_Johns'];
const AsyncFunction = (async () => {}).constructor as new (...texts: string[]) => (...args: unknown[]) => Promise<void>;
const write = writeSync;
/** A test's own statements are running, as opposed to the loading of what it imports. */
let isTesting = false;

type Importer = (specifier: string) => Promise<unknown>;

async function load(
  { from, loads, name, isRequired }: Import,
  isCommonJs: boolean,
  importer: Importer,
): Promise<unknown> {
  const file = loads && path.resolve(loads);
  const exported = Object(
    isRequired || isCommonJs
      ? createRequire(path.resolve('test.js'))(file ?? from)
      : await importer(file ? pathToFileURL(file).href : from),
  );
  if (name === undefined) return exported;
  return name === 'default' && !(name in exported) ? exported : exported[name];
}

async function run({ imports, body, isCommonJs }: Trial, importer: Importer): Promise<void> {
  const values: unknown[] = [];
  for (const [, wanted] of imports) values.push(await load(wanted, isCommonJs, importer));
  const test = new AsyncFunction('assert', 't', ...imports.map(([local]) => local), `'use strict';\n${body}`);
  for (const zone of ZONES) {
    process.env.TZ = zone;
    const after = [() => mock.timers.reset(), () => mock.reset()];
    isTesting = true;
    try {
      await test(assert, { mock, after: (undo: () => void) => after.push(undo) }, ...values);
    } finally {
      for (const undo of after.reverse()) undo();
      // What the call has left to run later may reach out too.
      await new Promise(setImmediate);
      isTesting = false;
    }
  }
}

/** `importer` finds packages from the project. Writes one line for each trial: null, or why it failed. */
export async function main(importer: Importer): Promise<void> {
  const trials = (await json(process.stdin)) as Trial[];
  let failure: string | null = null;
  let reach: string | null = null;
  const fail = (): void => {
    failure ??= 'a plain test of it fails: it depends on more than its arguments, or literals do not equal its values';
  };
  const onTry = (name: string): void => {
    reach ??= `a plain test of it would reach the outside, through ${name}`;
  };
  process.on('unhandledRejection', fail);
  guard(NETWORK, () => true, onTry);
  guard(MACHINE, () => isTesting, onTry);
  for (const trial of trials) {
    failure = reach = null;
    await run(trial, importer).catch(fail);
    write(VERDICT_FD, `${JSON.stringify(reach ?? failure)}\n`);
  }
  process.exit();
}
