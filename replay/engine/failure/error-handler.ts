// A fix may pass an error to `next` where the recorded request never did, so that its error handler did not run.
import type { AnyNode } from 'acorn';
import type { Unit } from '../../../instrument/syntax/model.js';
import type { Outline } from '../../../instrument/syntax/outline.js';
import type { FunctionNode } from '../../../instrument/syntax/parse.js';
import { ERROR_HANDLER } from '../../../recording/http-status.js';
import { attempt } from '../ending.js';
import type { Session } from '../session.js';

function isErrorHandler({ kind, node, closure }: Unit, outline: Outline): boolean {
  const nameOf = (param: AnyNode): string => (param.type === 'Identifier' ? param.name : '');
  const names = kind === 'function' || kind === 'arrow' ? (node as FunctionNode).params.map(nameOf) : [];
  return closure === outline.top.scope && ERROR_HANDLER.test(names.join());
}

/** Runs the error handler, where the recording's files have exactly one. */
export function runErrorHandler(session: Session, error: unknown): void {
  const { recording, program, functions, variables, assumptions, failure, world, history, timeline } = session;
  const modules = recording.sources.flatMap((_, index) => program.moduleAt(index));
  const found = modules.flatMap((module) =>
    module instanceof Error
      ? []
      : module.outline.units.filter((unit) => isErrorHandler(unit, module.outline)).map((unit) => ({ module, unit })),
  );
  const handler = history
    .map((index) => recording.body.events[index])
    .findLast((event) => event.type === 'callback' && event.handler);
  if (
    found.length !== 1 ||
    handler?.type !== 'callback' ||
    failure.recorded.isError(handler.args[0]) ||
    failure.hasRunErrorHandler
  )
    return;
  failure.hasRunErrorHandler = true;
  const [{ module, unit }] = found;
  const { file, line } = module.outline.originOf(unit.start);
  assumptions.add('call', `the framework gives the error to the handler at ${file}:${line}`);
  const fn = functions.real(functions.declared(variables.topOf(module), unit));
  const ending = attempt(() => fn(error, ...handler.args.map((arg) => world.value(arg))));
  timeline.deliveries.handlers.watch('The error handler', -1, ending, true);
}
