// Asks each second what has changed. A stream would hold one of the six connections that a browser gives a host.
import type { About } from '../../api/index.js';
import type { Pulse } from '../../api/list.js';
import { messageOf } from '../../error.js';
import { Cell } from '../cell.js';
import { ask } from '../server.js';

const REST_MS = 1000;

export const about = new Cell<About | undefined>(undefined);
export const pulse = new Cell<Pulse | undefined>(undefined);
/** Why the server cannot be reached. */
export const silence = new Cell<string | undefined>(undefined);

export async function refresh(): Promise<void> {
  try {
    about.value ??= await ask('about', {});
    const [now, before] = [await ask('pulse', {}), pulse.value];
    const isNews = !before || now.version > before.version || `${now.problems}` !== `${before.problems}`;
    if (isNews) pulse.value = now;
    silence.value = undefined;
  } catch (error) {
    silence.value = messageOf(error);
  }
}

export async function watchStore(): Promise<never> {
  for (;;) {
    if (!document.hidden || !pulse.value) await refresh();
    await new Promise((resolve) => setTimeout(resolve, REST_MS));
  }
}
