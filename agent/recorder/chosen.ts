// Own functions that a rule's `impersonate` names.
import { types } from 'node:util';
import { isObject } from '../../recording/builtins.js';
import type { Matching } from '../../recording/events.js';
import { constructorOf } from './modules.js';
import { textAt } from './result.js';
import type { Log } from './state/log.js';

/** The names of an instance's class, or of a class, and of the classes above. */
function classNames(self: unknown): string[] {
  const names: string[] = [];
  for (let link = self; isObject(link) && !types.isProxy(link); link = Object.getPrototypeOf(link)) {
    const type = typeof link === 'function' ? link : constructorOf(link);
    const name = type && textAt(type, 'name');
    if (name) names.push(name);
  }
  return names;
}

export function chosenMatching({ tape }: Log, fn: unknown, self: unknown): Matching | undefined {
  const { impersonates } = tape.target;
  const identity = impersonates && isObject(fn) ? tape.identify(fn) : undefined;
  if (!identity) return undefined;
  const { source, package: name, units } = identity.module.manifest;
  const unit = identity.unit.init === undefined ? identity.unit : units[identity.unit.init];
  return impersonates?.({ file: source.file, package: name }, unit, classNames(self));
}
