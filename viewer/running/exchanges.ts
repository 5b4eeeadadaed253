import fs from 'node:fs';
import { isRecord } from '../../agent/config/shape.js';
import { compareResponses } from '../../mock/exchange/compare.js';
import { jsonOf, textOf } from '../../mock/exchange/content.js';
import { curlCommand } from '../../mock/exchange/curl.js';
import { isValidHeader, resendable } from '../../mock/exchange/headers.js';
import { readTarget, sendRequest } from '../../mock/exchange/send.js';
import { readExchanges, remasked, type Stored } from '../../mock/exchange/stored.js';
import { ruleOf, type SavedRule, saveRule } from '../../mock/exchange/to-rule.js';
import { projectAt } from '../../mock/project.js';
import { Matcher } from '../../mock/rules/matcher.js';
import { checkRule } from '../../mock/rules/rule.js';
import { type Exchange, exchangeRecording, type Message } from '../../recording/exchange.js';
import type { Recording } from '../../recording/recording.js';
import type { Input } from '../api/index.js';
import type { EditedRequest, HttpDetail, Resent, ShownExchange, ShownMessage } from '../api/recording.js';
import { messageOf, ViewerError } from '../error.js';
import type { Library } from '../list/library.js';
import { sideBySide } from '../reading/side-by-side.js';

const SENT_KEPT = 20;
const CASE_TAG = 'case';

function shownMessage({ headers, body, cut }: Message): ShownMessage {
  return { headers: headers.map((each) => each.join(': ')).join('\n'), body: textOf(body), bytes: body.length, cut };
}

function shown({ request, response }: Exchange): ShownExchange {
  const { method, url, origin } = request;
  return {
    request: { ...shownMessage(request), method, url, origin },
    response: response && { ...shownMessage(response), status: response.status },
  };
}

function readHeaders(text: string): Message['headers'] {
  const lines = text.split('\n').filter((line) => line.trim());
  return lines.map((line) => {
    const [, name = '', value = ''] = /^([^:]*):(.*)$/s.exec(line) ?? [];
    const header: [string, string] = [name.trim(), value.trim()];
    if (!isValidHeader(header)) throw new ViewerError(`"${line}" is no header: write each as "Name: value".`);
    return header;
  });
}

function mockOf(exchange: Exchange): HttpDetail['mock'] {
  try {
    const { route, reply } = ruleOf(exchange);
    return { route, reply: JSON.stringify(reply, null, 2) };
  } catch (error) {
    return { problem: messageOf(error) };
  }
}

/** Recorded HTTP requests: reading them, sending them again, and keeping them as cases and mocks. */
export class Exchanges {
  readonly #library: Library;
  readonly #root: string;
  /** Not masked, so they stay in memory. */
  readonly #sent = new Map<number, Recording>();
  #latest = 0;

  constructor(library: Library, root: string) {
    this.#library = library;
    this.#root = root;
  }

  async read(id: string): Promise<HttpDetail> {
    const { exchange, masked } = await this.#stored(id);
    const headers = shownMessage({ ...exchange.request, headers: resendable(exchange.request.headers) }).headers;
    return {
      ...shown(exchange),
      resendable: headers,
      curl: curlCommand(exchange.request),
      isMasked: !!masked,
      mock: mockOf(exchange),
    };
  }

  /** It goes to `target` alone. The origin that a dump names is never a default. */
  async resend(id: string, { target, method, url, headers, body }: EditedRequest): Promise<Resent> {
    const to = readTarget(String(target ?? '').trim(), 'The target');
    const stored = await this.#stored(id);
    const recorded = stored.exchange.request;
    if (body === undefined && recorded.cut)
      throw new ViewerError(`The recording lacks part of the body: ${recorded.cut}`);
    const twin = remasked(stored, projectAt(this.#root).finder);
    const bytes = body === undefined ? recorded.body : Buffer.from(body);
    const request = {
      method: method.trim().toUpperCase(),
      url,
      origin: to.origin,
      headers: readHeaders(headers),
      body: bytes,
    };
    const [startedAt, began] = [Date.now(), performance.now()];
    const exchange = await sendRequest(request, to, {
      headers: request.headers.filter(([name]) => /^host$/i.test(name)),
    });
    const durationMs = performance.now() - began;
    this.#sent.set(++this.#latest, exchangeRecording(exchange, startedAt, durationMs));
    this.#sent.delete(this.#latest - SENT_KEPT);
    const differences = compareResponses(stored.exchange, exchange, { twin }).differences.map((each) => ({
      path: each.line ? `${each.path}, line ${each.line}` : each.path,
      rows: sideBySide(JSON.stringify(each.recorded, null, 2), JSON.stringify(each.actual, null, 2)),
    }));
    return { ...shown(exchange), sent: this.#latest, durationMs, differences };
  }

  async saveCase(sent: number, name: string): Promise<{ id: string }> {
    const plain = this.#sent.get(sent);
    if (!plain) throw new ViewerError('That request has been saved already, or is too old: send it again.');
    const recording = projectAt(this.#root).masker?.mask(plain) ?? plain;
    const { id } = recording.summary;
    const { store } = this.#library;
    if (!store.fleet && fs.statSync(store.name, { throwIfNoEntry: false })?.isFile()) {
      throw new ViewerError('A case cannot be added to a single dump: view its folder instead.');
    }
    this.#sent.delete(sent);
    await this.#library.change(async () => {
      await store.add([recording]);
      await store.annotate(new Map([[id, { name: String(name).trim(), tags: [CASE_TAG] }]]));
    });
    return { id };
  }

  saveMock({ route, reply: text }: Input<'saveMock'>): { file: string } {
    const reply = jsonOf(text);
    if (!isRecord(reply))
      throw new ViewerError('The reply must be a JSON object, such as { "status": 200, "body": "" }.');
    checkRule(reply, new Matcher(route, reply).name);
    // A template is code, which recorded text must not become because a line was deleted.
    const rule = { ...reply, template: reply.template ?? false } as SavedRule['reply'];
    return { file: saveRule(this.#root, { route: route.trim(), reply: rule }) };
  }

  async #stored(id: string): Promise<Stored> {
    const entry = await this.#library.find(id);
    return this.#library.inTurn(async () => (await readExchanges(this.#library.store, [entry]).next()).value);
  }
}
