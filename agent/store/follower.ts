import type { Orders } from '../../recording/store/database.js';
import type { RuleFile } from '../config/rule-file.js';
import type { Rule } from '../config/rule-keys.js';
import type { Mistake } from '../config/shape.js';
import type { AgentStatus } from '../control/status.js';
import type { Log } from '../log.js';
import { StoreLink } from './link.js';

/** All that the leading thread knows of a store: it keeps a link to the rule file's, and checks what is published. */
export class StoreFollower {
  /** The published rules that are to be in effect. */
  rules: Rule[] = [];
  readonly #log: Log;
  #link: StoreLink;
  #hasStore = true;
  #orders: Orders | undefined;
  #verdict: string | undefined;

  constructor(ruleFile: RuleFile, log: Log) {
    this.#log = log;
    this.#link = new StoreLink(ruleFile, log);
  }

  tick(ruleFile: RuleFile, time: number, status: () => AgentStatus): void {
    if (!this.#link.suits(ruleFile)) {
      this.#link.drop();
      this.#link = new StoreLink(ruleFile, this.#log, this.#link);
      this.#hasStore = ruleFile.settings.store !== '';
    }
    if (this.#hasStore) this.#link.tick(time, status);
  }

  /** Tells whether `rules` has changed. */
  takeOrders(): boolean {
    const { orders } = this.#link;
    if (orders === this.#orders) return false;
    this.#orders = orders;
    const before = JSON.stringify(this.rules);
    const { readPublished } = require('../config/published.js') as typeof import('../config/published.js');
    const mistakes: Mistake[] = [];
    const rules = orders?.isChosen ? readPublished(orders.rules, mistakes) : [];
    this.rules = mistakes.length > 0 ? [] : rules;
    if (mistakes.length > 0) this.#verdict = `refused: ${mistakes[0].message}`;
    else
      this.#verdict =
        orders && (orders.isChosen ? 'followed' : `left to other hosts, as maxHosts is ${orders.maxHosts}`);
    this.#log.info(`${mistakes.length > 0 ? 'warning: ' : ''}the published rules are ${this.#verdict ?? 'withdrawn'}`);
    return JSON.stringify(this.rules) !== before;
  }

  /** Adds what it knows. The published rules are the last. */
  complete(status: AgentStatus): AgentStatus {
    if (!this.#hasStore) return status;
    const first = status.rules.length - this.rules.length;
    const rules = status.rules.map((rule, i) => (i < first ? rule : { ...rule, published: true }));
    return { ...status, app: this.#link.app, rules, store: { ...this.#link.status, published: this.#verdict } };
  }

  end(): void {
    if (this.#hasStore) this.#link.end();
  }
}
