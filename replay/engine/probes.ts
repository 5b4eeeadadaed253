// Notes which statements a replay reaches, and for time travel, what the variables hold at each.
import { inspect } from 'node:util';
import type { Unit } from '../../instrument/syntax/model.js';
import type { Outline } from '../../instrument/syntax/outline.js';
import { shorten } from '../../recording/render/primitive.js';
import type { Coverage, ReplayResult, Step, Travel } from '../result.js';
import { attempt } from './ending.js';
import { renderInline } from './render.js';
import type { Session } from './session.js';
import { originalTexts } from './source/files.js';
import { allSites, namesAt, type Site, sitesOf } from './source/probe-sites.js';
import { writtenName } from './source/written-name.js';
import { initializerOf } from './world/edits.js';

const MOST_STEPS = 20_000;
const MOST_CHARACTERS = 20_000_000;

/** Gives the variable at a position among `namesAt`. It throws for one that is not initialized yet. */
type Reader = (position: number) => unknown;

const reported = new Set<Unit>();

/** A batch of replays begins. */
export function forgetReportedProbes(): void {
  reported.clear();
}

/** The functions of its file that a function holds, or that it calls by their names. */
function relativesOf(unit: Unit, outline: Outline): Unit[] {
  const declared = [...unit.free.values()].flatMap((binding) => {
    const node = binding && (initializerOf(binding) ?? binding.declaration);
    const found = node && outline.unitOf.get(node);
    return found && found.kind !== 'class' ? found : [];
  });
  const text = outline.source.code.slice(unit.start, unit.node.end);
  const used = new Set(text.match(/(?<=\bthis\.)#?[\w$]+/g));
  const siblings = unit.owner?.children.filter(({ names }) => used.has(names.at(-1) ?? '')) ?? [];
  return [...unit.children, ...declared, ...siblings];
}

export class Probes {
  private readonly reached = new Set<number>();
  private readonly travel: Travel = { files: {}, frames: [], texts: [], steps: [] };
  private readonly texts = new Map<string, number>();
  private readonly names = new Map<Site, ReturnType<typeof namesAt>>();
  private characters = 0;
  /** The frame of the latest step, unless that has ended. */
  private running = -1;

  constructor(private readonly session: Session) {}

  private get isListening(): boolean {
    const { busy, declaring, ended } = this.session;
    return !busy && !declaring && !ended;
  }

  reach(site: number): void {
    if (this.isListening) this.reached.add(site);
  }

  /** A function begins. Gives its frame. */
  enter(name: string): number {
    if (!this.isListening || this.travel.cut) return -1;
    return this.travel.frames.push({ name, parent: this.running }) - 1;
  }

  /** `ending` is given as the function returns. */
  look(number: number, frame: number, read: Reader, ending?: { value: unknown }): void {
    const { travel, session } = this;
    if (!this.isListening || travel.cut || frame < 0) return;
    if (travel.steps.length >= MOST_STEPS || this.characters > MOST_CHARACTERS) travel.cut = true;
    const site = allSites[number];
    const { file, line, outline } = site;
    session.quietly(() => {
      travel.files[file] ??= originalTexts(outline.source).get(file) ?? '';
      const step: Step = {
        file,
        line,
        frame,
        variables: this.variables(site, read),
        event: session.history.at(-1) ?? -1,
      };
      if (ending) step.returns = this.textOf(ending.value);
      travel.steps.push(step);
    });
    this.running = ending ? travel.frames[frame].parent : frame;
  }

  private variables(site: Site, read: Reader): Step['variables'] {
    const { variables } = this.session;
    const { own, free } = this.names.get(site) ?? namesAt(site);
    this.names.set(site, { own, free });
    const cells = [...variables.cells.values()];
    // To read any other would evaluate its declaration.
    const isKnown = (name: string): boolean =>
      cells.every((cell) => cell.name !== name || cell.isKnown || variables.fact(cell.scope, cell.key) !== undefined);
    return [...own, ...free].flatMap((binding, i): Step['variables'] => {
      const name = writtenName(binding, site.outline);
      if (name === undefined || (i >= own.length && !isKnown(binding.name))) return [];
      const { threw, value } = attempt(() => read(i));
      return threw || (i >= own.length && typeof value === 'function') ? [] : [[name, this.textOf(value)]];
    });
  }

  private textOf(value: unknown): number {
    const isPlain = typeof value === 'number' || typeof value === 'boolean' || value === undefined;
    const text = isPlain ? inspect(value) : shorten(renderInline(this.session, value), 4000);
    if (!this.texts.has(text)) {
      this.texts.set(text, this.travel.texts.push(text) - 1);
      this.characters += text.length;
    }
    return this.texts.get(text) as number;
  }

  private coverage(): Coverage {
    const sites = [...this.reached].map((number) => allSites[number]);
    const known: string[] = [];
    for (const { unit, outline } of sites) {
      for (const pending = [unit]; pending.length > 0; ) {
        const next = pending.pop() as Unit;
        if (reported.has(next)) continue;
        reported.add(next);
        for (const { name } of sitesOf(outline).counted.get(next) ?? []) known.push(name);
        pending.push(...relativesOf(next, outline));
      }
    }
    return { reached: sites.map(({ name }) => name), known };
  }

  addTo(result: ReplayResult): void {
    const { probes } = this.session.request;
    if (probes === 'coverage') result.coverage = this.coverage();
    if (probes === 'travel') result.travel = this.travel;
  }
}
