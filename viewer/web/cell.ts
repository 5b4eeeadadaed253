import { useLayoutEffect, useState } from 'preact/hooks';

/** State that several parts of the page share. */
export class Cell<T> {
  #value: T;
  readonly #watchers = new Set<(value: T) => void>();

  constructor(value: T) {
    this.#value = value;
  }

  get value(): T {
    return this.#value;
  }

  set value(value: T) {
    this.#value = value;
    for (const watcher of [...this.#watchers]) watcher(value);
  }

  watch(watcher: (value: T) => void): () => void {
    this.#watchers.add(watcher);
    return () => void this.#watchers.delete(watcher);
  }
}

export function useCell<T>(cell: Cell<T>): T {
  const [, show] = useState(cell.value);
  useLayoutEffect(() => cell.watch((value) => show(() => value)), [cell]);
  return cell.value;
}

/** A cell that outlasts a reload. Where the browser refuses storage, it is an ordinary one. */
export function keptCell<T>(storage: 'sessionStorage' | 'localStorage', name: string, first: T): Cell<T> {
  const key = `seam-agent.1.${name}`;
  const cell = new Cell(first);
  try {
    const kept = window[storage].getItem(key);
    if (kept !== null) cell.value = JSON.parse(kept);
    window[storage].setItem(key, JSON.stringify(cell.value));
    cell.watch((value) => window[storage].setItem(key, JSON.stringify(value)));
  } catch {}
  return cell;
}
