// The first part of a plain test: its variables and stubs.
import type { Thing } from '../../../recording/things.js';
import type { Value } from '../../../recording/values.js';
import { notPlain } from '../not-plain.js';
import { type Code, call, flat, member, quote } from '../text/code.js';
import type { Answer } from '../text/idiom.js';
import type { Context } from './context.js';
import type { Stub } from './dependencies.js';
import type { Inputs } from './inputs.js';
import { type Entry, jsonOf, thingCode } from './literals.js';
import { primitiveCode } from './primitives.js';

/** Where every call gets the same answer, it is said once. */
export function withoutRepeats(answers: Answer[]): Answer[] {
  const texts = answers.map((answer) => JSON.stringify(answer));
  return answers.slice(0, texts.findLastIndex((text) => text !== texts.at(-1)) + 2);
}

export class Arrangement {
  readonly statements: Code[] = [];
  readonly variables = new Map<number, string>();
  readonly stubs = new Map<Stub, string>();

  constructor(
    private readonly context: Context,
    readonly inputs: Inputs,
  ) {}

  /** A value that stands alone: an argument, or a stub's answer. */
  whole(value: Value, hint: string): Code {
    const code = this.#write(value);
    return this.variables.has(this.context.graph.idOf(value) ?? -1) ? code : this.#stored(code, value, hint);
  }

  #stored(code: Code, value: Value, hint: string): Code {
    const { graph, page } = this.context;
    const own = graph.idOf(value);
    const isBound = (id: number): boolean => (id !== own && this.inputs.named.has(id)) || !!this.inputs.stubOf(id);
    const held = own === undefined ? [] : [...graph.reach([value], 'first')];
    if (held.some((id) => isBound(id) || this.inputs.standIns.has(id))) return code;
    return page.store(
      code,
      hint,
      jsonOf(graph, value, (at) => graph.things[at]),
    );
  }

  #write(value: Value): Code {
    const { graph, page } = this.context;
    const id = graph.idOf(value);
    if (id === undefined) return primitiveCode(value);
    const stub = this.inputs.stubOf(id);
    const known = stub ? this.#stub(stub) : this.variables.get(id);
    if (known) return known;
    const thing = graph.things[id];
    const code = thing.kind === 'function' ? this.#function(thing) : this.#literal(id, thing);
    const hint = this.inputs.named.get(id);
    if (hint === undefined || (thing.kind === 'function' && typeof code !== 'string')) return code;
    const name = page.names.local(hint);
    this.statements.push([`const ${name}${page.style.typed ? ': any' : ''} = `, this.#stored(code, value, name)]);
    this.variables.set(id, name);
    return name;
  }

  #literal(id: number, thing: Thing): Code {
    if (thing.kind === 'symbol') return typeof thing.data === 'string' ? call('Symbol', quote(thing.data)) : 'Symbol()';
    // A part of something large may be large itself, while the whole holds stubs and must stay.
    const write = (value: Value, key = 'entry'): Code => {
      // The other methods of a stubbed object must not be the real ones.
      if (this.inputs.hasStubs(id) && this.#isUnusedFunction(value)) return '() => {}';
      return this.inputs.standIns.has(id) ? this.whole(value, key) : this.#write(value);
    };
    const entries = (this.inputs.members.get(id) ?? []).map(
      (each): Entry => [each.key, 'stub' in each ? this.#stub(each.stub) : write(each.value, each.key)],
    );
    return thingCode(this.context, thing, thing, entries, write, this.inputs.hasStubs(id));
  }

  #hasRun({ code }: Thing): boolean {
    return this.context.recording.body.ran.some(([module, index]) => module === code?.module && index === code.index);
  }

  #isUnusedFunction(value: Value): boolean {
    const { graph } = this.context;
    const thing = graph.thingOf(value);
    const isClass = /^[A-Z]/.test(thing?.type ?? '');
    return (
      thing?.kind === 'function' && !isClass && !this.#hasRun(thing) && !this.inputs.stubOf(graph.idOf(value) ?? -1)
    );
  }

  #function(thing: Thing): Code {
    const exported = this.context.exportOf(thing);
    if (exported) return this.context.referTo(exported);
    return this.#hasRun(thing)
      ? notPlain(
          `it is handed ${thing.type || 'a function'}, which is own code and not exported (record --impersonate would make it a stub)`,
        )
      : '() => {}';
  }

  answersOf(stub: Stub): Answer[] {
    const { graph } = this.context;
    const answers = stub.exchanges.map(({ event, isAsync, threw, value }): Answer => {
      const id = graph.idOf(value) ?? -1;
      const position = event.args.findIndex((arg) => graph.idOf(arg) === id);
      if (!threw && id === graph.idOf(event.self)) return { how: 'itself', isAsync };
      if (!threw && position >= 0) return { how: 'echoes', position, isAsync };
      return { how: threw ? 'throws' : 'gives', value: this.whole(value, `${stub.key ?? stub.name} result`), isAsync };
    });
    // Equal objects are still two, which the code may change apart.
    const isShareable = answers.every((each) => !('value' in each) || typeof each.value === 'string');
    return isShareable ? withoutRepeats(answers) : answers;
  }

  declareStub(stub: Stub, make: (answers: Answer[]) => Code): string {
    const code = make(this.answersOf(stub));
    const name = this.context.page.names.local(stub.key ?? stub.name.split('.').at(-1) ?? 'stub');
    this.statements.push([`const ${name} = `, code]);
    this.stubs.set(stub, name);
    return name;
  }

  #stub(stub: Stub): string {
    return this.stubs.get(stub) ?? this.declareStub(stub, this.context.page.idiom.stub);
  }

  closeCircles(): void {
    for (const { holder, key, target } of this.inputs.circles) {
      const [from, to] = [holder, target].map((id) => flat(this.#write(['ref', id])));
      this.statements.push([member(from, key), ` = ${to}`]);
    }
  }
}
