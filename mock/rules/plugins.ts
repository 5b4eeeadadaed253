import type { ServerResponse } from 'node:http';
import type { Settings } from '../config/settings.js';
import { MockError, messageOf } from '../error.js';
import { type Respond, sendReply } from '../reply.js';
import type { Call } from '../request/call.js';
import { type Source, tell } from '../source.js';
import type { Plugin, PluginApi, RawHandler } from '../types.js';
import { runRaw } from './raw.js';
import { addPlaceholder } from './template.js';

/** What the plugins have added. As a source, it runs their middleware. */
export class Plugins implements Source {
  readonly rules: Settings['routes'] = [];
  readonly #handlers: RawHandler[] = [];
  readonly #listeners: Parameters<PluginApi['onReply']>[0][] = [];

  async setUp(plugins: Plugin[]): Promise<void> {
    const api: PluginApi = {
      route: (route, rule) => void this.rules.push([route, rule]),
      use: (handler) => void this.#handlers.push(handler),
      onReply: (listener) => void this.#listeners.push(listener),
      placeholder: addPlaceholder,
    };
    for (const [i, plugin] of plugins.entries()) {
      try {
        await (typeof plugin === 'function' ? plugin(api) : plugin.setup(api));
      } catch (error) {
        throw new MockError(`the plugin ${plugin.name || `number ${i + 1}`} failed: ${messageOf(error)}`);
      }
    }
  }

  readonly respond: Respond = async (reply, request, res, callback) => {
    for (const listener of this.#listeners) await listener(reply, request);
    await sendReply(reply, res, callback);
  };

  async answer(call: Call, res: ServerResponse): Promise<boolean> {
    for (const handler of this.#handlers) {
      tell(res, 'plugin');
      if (await runRaw(handler, call, res)) return true;
    }
    return false;
  }

  covers(): boolean {
    return false;
  }

  routes(): string[] {
    return [];
  }
}
