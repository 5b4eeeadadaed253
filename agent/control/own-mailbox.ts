import path from 'node:path';
import { readdirSync, renameSync, unlinkSync, writeFileSync } from '../disk.js';
import { ownMark } from './liveness.js';
import { CARD, type Card, findMailboxes, makeMailbox, REQUEST, type Request, removeMailbox } from './mailboxes.js';
import type { AgentStatus } from './status.js';

/** The agent's side of a mailbox. */
export class OwnMailbox {
  readonly #mark = ownMark();
  readonly #folder = makeMailbox(process.hrtime.bigint().toString(36));

  constructor(status: AgentStatus) {
    try {
      this.publish(status);
    } catch (error) {
      this.remove();
      throw error;
    }
    // A process that a signal kills leaves its mailbox, and nobody may ever run `status`.
    findMailboxes(false);
  }

  publish(status: AgentStatus): void {
    this.#put(CARD, { mark: this.#mark, status } satisfies Card);
  }

  /** Takes the requests out. Throws where the mailbox has been deleted. */
  collect(): { token: string; request: Request }[] {
    return readdirSync(this.#folder).flatMap((name) => {
      const parts = REQUEST.exec(name);
      if (!parts) return [];
      unlinkSync(path.join(this.#folder, name));
      return [{ token: parts[1], request: parts[2] as Request }];
    });
  }

  answer(token: string, answer: object): void {
    this.#put(`${token}.answer`, answer);
  }

  remove(): void {
    removeMailbox(this.#folder);
  }

  /** A reader sees all of a file or none of it. */
  #put(name: string, content: object): void {
    const draft = path.join(this.#folder, 'draft');
    writeFileSync(draft, JSON.stringify(content), { mode: 0o600 });
    renameSync(draft, path.join(this.#folder, name));
  }
}
