// The function that a replay calls: the recorded one, or another in its place.
import type { Unit } from '../../instrument/syntax/model.js';
import { isObject } from '../../recording/builtins.js';
import { isRef } from '../../recording/values.js';
import type { FunctionPlace } from '../result.js';
import type { Module } from './program.js';
import type { Session } from './session.js';
import type { Callable, Place } from './world/functions.js';

function moduleOf(session: Session, { file }: FunctionPlace): Module {
  const module = session.program.named(file);
  return module instanceof Error ? session.stop('source', module.message) : module;
}

function unitIn({ outline }: Module, { file, name, line, text }: FunctionPlace): Unit | undefined {
  const isAt = (unit: Unit, wanted: number): boolean => {
    const { original, line: compiled } = outline.nameOf(unit);
    const lines =
      line === undefined ? [original?.file === file ? original.line : compiled] : [original?.line, compiled];
    return unit.kind !== 'class' && lines.includes(wanted);
  };
  const plain = (each: string): string => each.replace('.prototype.', '.');
  const found = outline.units.filter((unit) =>
    /^\d+$/.test(name) ? isAt(unit, Number(name)) : unit.names.some((each) => plain(each) === plain(name)),
  );
  if (line === undefined) return found.find(({ closure }) => closure === outline.top.scope) ?? found[0];
  const written = found.filter((unit) => outline.source.code.slice(unit.start, unit.node.end) === text);
  const likely = written.length > 0 ? written : found;
  const there = likely.length > 1 ? likely.filter((unit) => isAt(unit, line)) : likely;
  // Two of one text in one scope are as good as one.
  const isAlike = written.length > 0 && there.every(({ closure }) => closure === there[0].closure);
  return there.length === 1 || isAlike ? there[0] : undefined;
}

/** A function that is nested in the recorded one's file finds the same scopes around it. */
function placeIn(session: Session, module: Module): Place {
  const { target } = session.recording.body.root;
  const code = isRef(target) ? session.world.thing(target[1]).code : undefined;
  return code && code.module === module.index ? { module, scopes: code.scopes ?? [] } : session.variables.topOf(module);
}

/** Gives undefined where the subject is no function of its file's own text. */
export function locateSubject(session: Session, subject: FunctionPlace): { place: Place; unit: Unit } | undefined {
  const module = moduleOf(session, subject);
  const unit = unitIn(module, subject);
  return unit && { place: placeIn(session, module), unit };
}

function otherSubject(session: Session, subject: FunctionPlace, self: unknown): unknown {
  const { functions, variables, world, phantoms } = session;
  const found = locateSubject(session, subject);
  if (!found) {
    const exported =
      subject.line === undefined &&
      Reflect.get(variables.declarations.imports.namespace(moduleOf(session, subject)), subject.name);
    if (typeof exported === 'function' && !phantoms.has(exported)) return exported;
    phantoms.takeUnanswered();
    if (subject.line !== undefined)
      session.stop(
        'unrecorded',
        `The subject cannot be told from other functions in ${subject.file}. Give it a name of its own.`,
      );
    return session.stop('source', `There is no function ${subject.name} in ${subject.file}.`);
  }
  const { place, unit } = found;
  if (!unit.owner) return functions.declared(place, unit);
  // A method calls others of its own class.
  const { prototype } = functions.classes.classAt(place, unit.owner) as { prototype: object };
  if (
    isObject(self) &&
    typeof self === 'object' &&
    !session.quietly(() => Object.prototype.isPrototypeOf.call(prototype, self))
  ) {
    Reflect.setPrototypeOf(world.standIns.targetOf(self) ?? self, prototype);
  }
  return functions.classes.methodOf(place, unit);
}

export function subjectOf(session: Session, self: unknown): Callable {
  const { functions, world, request, direct } = session;
  const { target, unobserved } = session.recording.body.root;
  if (direct) return direct.subject as Callable;
  if (request.subject) return functions.real(otherSubject(session, request.subject, self));
  if (unobserved) {
    session.stop(
      'unrecorded',
      'A seam recorded this call without the preload, so the recording holds no code. Name a function with verify --subject.',
    );
  }
  const fn = functions.real(world.value(target));
  if (isRef(target)) {
    functions.amendOwner(target[1], self);
    functions.noteRun(target[1]);
  }
  return fn;
}
