import type { Runtime } from 'node:inspector';
import type { Advice, Debuggee } from './debuggee.js';
import { type Message, partsOf } from './message.js';
import { DEBUGGEE, MARK, RELAY_URL, REST } from './names.js';
import type { Upstream } from './upstream.js';

type Remote = Runtime.RemoteObject;

const EDITS = /;?\$seam\.(?:step|caught)\([\w$]*\)[;,]|\(\$seamError\)|\$seam\.(?:away|resumed|known|type)?/g;
const MARKED = new RegExp(`^Symbol\\(${MARK}(.*)\\)$`, 's');

/** Shows each symbol that stands for what was not recorded as its text alone, and a function without the engine's edits. */
export function unmark(message: object | undefined): void {
  for (const part of partsOf(message)) {
    if (part.type === 'function' && typeof part.description === 'string' && part.description.includes('$seam'))
      part.description =
        /^class(?: (?!extends\b)[\w$]+)?(?=[\s{])/.exec(part.description)?.[0].concat(' {…}') ??
        part.description.replace(EDITS, '');
    // A preview has a symbol's description as its `value`.
    for (const key of part.type === 'symbol' ? ['description', 'value'] : [])
      if (typeof part[key] === 'string') part[key] = part[key].replace(MARKED, '$1');
  }
}

/** Shows stand-ins to a client as what they stand for. */
export class Values {
  /** For the one scope that is shown in place of the engine's `with` scopes: the objects of those. */
  readonly #holders = new Map<string | undefined, Remote[]>();

  constructor(private readonly upstream: Upstream) {}

  /** Gives the object of a scope that has the variables of all these. */
  merge(holders: Remote[]): Remote {
    this.#holders.set(holders[0].objectId, holders);
    return holders[0];
  }

  /** The objects of a pause are released as it ends. */
  forgetScopes(): void {
    this.#holders.clear();
  }

  async getProperties(params: Runtime.GetPropertiesParameterType): Promise<Message> {
    const holders = this.#holders.get(params.objectId);
    const objectId = (holders && (await this.#call('variables', [], holders, {}, true))?.objectId) ?? params.objectId;
    const answer = await this.upstream.look('Runtime.getProperties', { ...params, objectId }, false);
    const result = answer.result as Partial<Runtime.GetPropertiesReturnType> | undefined;
    if (result?.result) result.result = result.result.filter(({ name }) => !name.startsWith('$seam'));
    return answer;
  }

  /** Changes the objects in a message where they are. */
  async present(message: object | undefined): Promise<void> {
    const isObject = ({ objectId, type }: Partial<Remote>): boolean =>
      typeof objectId === 'string' && (type === 'object' || type === 'function');
    const objects = partsOf(message).filter(isObject) as unknown as Remote[];
    const advice = await this.#advise(objects);
    await Promise.all(objects.map((object, i) => advice[i]?.needsView && this.#replaceByView(object, advice[i])));
  }

  /** Also names the stand-ins within each preview. */
  async #advise(objects: Remote[]): Promise<Advice[]> {
    if (objects.length === 0) return [];
    const previews = objects.map(({ preview, subtype }) => (subtype === 'proxy' ? [] : (preview?.properties ?? [])));
    const keys = previews.map((properties) => properties.map(({ name }) => name));
    const answer = await this.#call('advise', [{ value: keys }], objects, { returnByValue: true });
    const advice: Advice[] = Array.isArray(answer?.value) ? answer.value : [];
    advice.forEach(({ labels }, i) => {
      labels.forEach((label, k) => {
        if (label) previews[i][k] = { name: keys[i][k], type: label.type, value: label.text };
      });
    });
    return advice;
  }

  async #replaceByView(object: Remote, { text }: Advice): Promise<void> {
    const view = await this.#call('view', [], [object], { generatePreview: object.preview !== undefined });
    if (!view) return;
    if (view.preview) {
      await this.#advise([view]);
      view.preview.properties.sort((a, b) => Number(a.name === REST) - Number(b.name === REST));
    }
    if (view.type === 'function') view.description = text;
    for (const key of Object.keys(object)) Reflect.deleteProperty(object, key);
    Object.assign(object, view);
  }

  /** The result belongs to the group of the first object, and is released with that. */
  async #call(
    method: keyof Debuggee,
    first: Runtime.CallArgument[],
    objects: Remote[],
    options: object,
    asking = false,
  ): Promise<Remote | undefined> {
    const params = {
      objectId: objects[0].objectId,
      functionDeclaration: `(...args) => ${DEBUGGEE}.${method}(...args)\n//# sourceURL=${RELAY_URL}\n`,
      arguments: [...first, ...objects.map(({ objectId }) => ({ objectId }))],
      ...options,
    };
    const answer = (await this.upstream.look('Runtime.callFunctionOn', params, asking)).result;
    const { result, exceptionDetails } = (answer ?? {}) as Partial<Runtime.CallFunctionOnReturnType>;
    return exceptionDetails ? undefined : result;
  }
}
