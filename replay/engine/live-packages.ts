// Live packages run for real in replay: the working tree's copies, set up as the app's own files set them up.

import Module, { createRequire } from 'node:module';
import path from 'node:path';
import { types } from 'node:util';
import { compileFunction, constants } from 'node:vm';
import type { AnyNode } from 'acorn';
import { importOf } from '../../instrument/syntax/imports.js';
import { addLivePackage, liveSpecifierIn } from '../../recording/builtins.js';
import { isLiveSpecifier } from '../../recording/specifiers.js';
import { attempt } from './ending.js';
import { makeNodeInert } from './inert.js';
import type { Module as OwnModule } from './program.js';
import type { Session } from './session.js';

const loaded = new Set<string>();

/** A package may have one build for `import` and another for `require`. */
async function load(session: Session, specifier: string, imported: boolean): Promise<void> {
  const from = path.join(session.request.root, 'package.json');
  const key = `${from} ${specifier} ${imported}`;
  if (loaded.has(key)) return;
  makeNodeInert();
  try {
    if (
      !isLiveSpecifier(specifier, session.recording.body.livePackages) ||
      /^[./\\]|:|\/\.\./.test(specifier) ||
      Module.isBuiltin(specifier)
    ) {
      throw new Error('that is no name of a package');
    }
    const options = { filename: from, importModuleDynamically: constants.USE_MAIN_CONTEXT_DEFAULT_LOADER };
    const get = (imported ? compileFunction('return import(name)', ['name'], options) : createRequire(from)) as (
      name: string,
    ) => unknown;
    const exported: unknown = imported ? await get(specifier) : get(specifier);
    addLivePackage(specifier, exported, types);
    loaded.add(key);
  } catch (error) {
    const reason = String((error as Error).message).split('\n')[0];
    session.report('unrecorded', `The live package ${specifier} cannot be loaded: ${reason}. Install it, then replay.`);
  }
}

function modulesOf({ recording, program }: Session): OwnModule[] {
  const { livePackages } = recording.body;
  const mentions = recording.sources.map(({ code }, i) =>
    program.isEdited(i) || livePackages.some((name) => code.includes(name)) ? i : -1,
  );
  return mentions
    .flatMap((index) => (index < 0 ? [] : program.moduleAt(index)))
    .filter((each): each is OwnModule => !(each instanceof Error));
}

/** Loads what the recording used of live packages, and what today's source imports of them. */
export async function loadLivePackages(session: Session): Promise<void> {
  const { things, livePackages } = session.recording.body;
  if (livePackages.length === 0) return;
  for (const { kind, name = '' } of things) {
    const used = kind === 'builtin' ? liveSpecifierIn(name) : undefined;
    if (used) await load(session, used.specifier, used.imported);
  }
  for (const { outline } of modulesOf(session)) {
    for (const binding of outline.top.scope.bindings.values()) {
      const specifier = importOf(binding, outline)?.specifier;
      if (specifier && isLiveSpecifier(specifier, livePackages))
        await load(session, specifier, binding.kind === 'import');
    }
  }
}

/** The variable that `a.b(…)` or `a.b = …` begins with. */
function subjectOf(node: AnyNode): AnyNode {
  if (node.type === 'CallExpression') return subjectOf(node.callee);
  if (node.type === 'AssignmentExpression') return subjectOf(node.left);
  if (node.type === 'SequenceExpression') return subjectOf(node.expressions[node.expressions.length - 1]);
  return node.type === 'MemberExpression' ? subjectOf(node.object) : node;
}

/** Runs a file's top-level statements such as `dayjs.extend(utc)`. Gives those that could not be repeated. */
export function runSetUp(session: Session, module: OwnModule, isWanted: (specifier: string) => boolean): string[] {
  const { outline } = module;
  return outline.top.statements.flatMap((statement) => {
    if (statement.type !== 'ExpressionStatement') return [];
    const binding = outline.bindingOf.get(subjectOf(statement.expression));
    const specifier = binding && importOf(binding, outline)?.specifier;
    if (!specifier || Module.isBuiltin(specifier) || !isWanted(specifier)) return [];
    const place = session.variables.topOf(module);
    const { threw } = attempt(() => session.declare(() => session.functions.evaluate(place, statement.expression)));
    const { file, line } = outline.originOf(statement.start);
    return threw ? `The set-up of ${specifier} at ${file}:${line} could not be repeated.` : [];
  });
}

export function setUpLivePackages(session: Session): void {
  const { livePackages } = session.recording.body;
  for (const module of livePackages.length > 0 ? modulesOf(session) : []) {
    for (const note of runSetUp(session, module, (specifier) => isLiveSpecifier(specifier, livePackages)))
      session.notes.add(note);
  }
}
