import type { Api, Input, Output } from '../api/index.js';
import { Edits } from '../list/edits.js';
import { Library } from '../list/library.js';
import { Pages } from '../list/pages.js';
import { rowOf } from '../list/rows.js';
import { compare } from '../reading/compare.js';
import { detailOf, sourceText } from '../reading/detail.js';
import { slotsOf } from '../reading/values.js';
import { valuesOfEvent, waterfallOf } from '../reading/waterfall.js';
import { RuleFileEditor } from '../rules/rule-file.js';
import { Debugging } from '../running/debugging.js';
import { Exchanges } from '../running/exchanges.js';
import { Replays } from '../running/replays.js';
import { Tests } from '../running/tests.js';
import { Verifying } from '../running/verifying.js';
import type { Surroundings } from '../surroundings.js';

export type Handlers = { [Name in keyof Api]: (input: Input<Name>) => Output<Name> | Promise<Output<Name>> };

async function done(work: unknown): Promise<null> {
  await work;
  return null;
}

export function openHandlers(surroundings: Surroundings): { handlers: Handlers; close(): Promise<void> } {
  const { root, store, asRecorded, entries } = surroundings;
  const library = new Library(store, entries);
  const pages = new Pages(library);
  const edits = new Edits(library);
  const replays = new Replays(library, { root, asRecorded });
  const debugging = new Debugging(library, surroundings);
  const verifying = new Verifying(library, root);
  const tests = new Tests(library, root);
  const exchanges = new Exchanges(library, root);
  const ruleFile = new RuleFileEditor(root);

  const handlers: Handlers = {
    about: () => ({ store: store.name, root, asRecorded, hasFleet: store.fleet !== undefined }),
    pulse: () => pages.pulse(),
    page: (input) => pages.page(input),
    annotate: ({ choice, change }) => edits.annotate(choice, change),
    remove: ({ choice }) => edits.remove(choice),
    undo: ({ edit }) => done(edits.undo(edit)),

    row: async ({ id }) => rowOf(await library.find(id)),
    detail: async ({ id }) => detailOf(await library.find(id), await library.recording(id)),
    slots: async ({ id, thing, isLast, offset }) => slotsOf(await library.body(id), thing, isLast, offset),
    waterfall: async ({ id, offset }) =>
      waterfallOf(await library.body(id), (await library.find(id)).summary.durationMs, offset),
    event: async ({ id, event }) => valuesOfEvent(await library.body(id), event),
    source: async ({ id, file }) => sourceText((await library.recording(id)).sources, file) ?? null,
    compare: ({ id, other }) => compare(library, id, other),

    replay: async ({ id }) => (await replays.run(id)).replayed,
    travel: ({ id }) => replays.run(id, 'travel'),
    debug: ({ id }) => debugging.start(id),
    debugState: () => debugging.state,
    stopDebugging: () => done(debugging.stop()),
    verify: ({ filter }) => verifying.start(filter),
    verifyState: () => verifying.state,
    stopVerifying: () => done(verifying.stop()),
    generateTest: (input) => tests.generate(input),
    saveTest: ({ draft }) => done(tests.save(draft)),

    http: ({ id }) => exchanges.read(id),
    resend: ({ id, request }) => exchanges.resend(id, request),
    saveCase: ({ sent, name }) => exchanges.saveCase(sent, name),
    saveMock: (input) => exchanges.saveMock(input),

    agents: () => surroundings.agents(),
    rules: () => ruleFile.read(),
    draftRules: (input) => ruleFile.draft(input),
    saveRules: (input) => ruleFile.save(input),
    published: () => store.fleet?.published() ?? [],
    checkPublication: (publication) => surroundings.mistakesIn(publication),
    publish: (publication) => done(surroundings.publish(publication)),
  };

  async function close(): Promise<void> {
    replays.close();
    verifying.stop();
    await debugging.stop();
    // An edit that is under way is finished.
    await library.inTurn(async () => {});
  }
  return { handlers, close };
}
