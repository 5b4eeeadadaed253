import { useEffect, useRef, useState } from 'preact/hooks';
import { messageOf } from '../error.js';

export interface Loaded<T> {
  /** It stays while the next is on its way. */
  value?: T;
  problem?: string;
  isBusy: boolean;
}

export interface Task<T> extends Loaded<T> {
  /** Only the latest work counts. */
  run(work: () => Promise<T>): Promise<void>;
}

export function useTask<T>(): Task<T> {
  const [state, setState] = useState<Loaded<T>>({ isBusy: false });
  const latest = useRef(0);
  async function run(work: () => Promise<T>): Promise<void> {
    const turn = ++latest.current;
    setState((before) => ({ ...before, isBusy: true }));
    const ending = await work().then(
      (value) => ({ value }),
      (error) => ({ problem: messageOf(error) }),
    );
    if (turn === latest.current) setState({ ...ending, isBusy: false });
  }
  return { ...state, run };
}

/** Loads at once, and again whenever `inputs` change. */
export function useLoad<T>(work: () => Promise<T>, inputs: unknown[]): Task<T> {
  const task = useTask<T>();
  useEffect(() => void task.run(work), inputs);
  return task;
}

/** Runs each time that the user has asked, and never because a link was opened. */
export function useAsked<T>(work: () => Promise<T>, asked: number): Task<T> {
  const task = useTask<T>();
  useEffect(() => void (asked > 0 && task.run(work)), [asked]);
  return task;
}

/** While `isOn`, runs the work again each time that the task has rested for `restMs`. */
export function useRepeat<T>(task: Task<T>, work: () => Promise<T>, restMs: number, isOn: boolean): void {
  useEffect(() => {
    if (!isOn || task.isBusy) return undefined;
    const timer = setTimeout(() => task.run(work), restMs);
    return () => clearTimeout(timer);
  }, [isOn, task.isBusy, task.value, task.problem]);
}
