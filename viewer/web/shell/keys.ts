import { useLayoutEffect, useRef } from 'preact/hooks';
import { undo } from './edits.js';
import { closeTab, front, turnTab } from './tabs.js';

/** By `event.key`. */
export type Keys = Record<string, (event: KeyboardEvent) => unknown>;

const layers = new Set<{ current: Keys }>();

const EVERYWHERE: Keys = {
  u: undo,
  '[': () => turnTab(-1),
  ']': () => turnTab(1),
  w: () => front.value && closeTab(front.value),
};

/** Keys that work wherever the focus is, but in a field, for as long as `isOn`. */
export function useKeys(keys: Keys, isOn = true): void {
  const layer = useRef(keys);
  layer.current = isOn ? keys : {};
  useLayoutEffect(() => {
    layers.add(layer);
    return () => void layers.delete(layer);
  }, []);
}

function isTaken({ target, key }: KeyboardEvent): boolean {
  const element = target as Element;
  if (element.closest('dialog[open], textarea, select, input:not([type=range], [type=checkbox])')) return true;
  return /^Arrow(Left|Right)$/.test(key) && element.matches('[aria-expanded]');
}

export function watchKeys(): void {
  document.addEventListener('keydown', (event) => {
    if (event.defaultPrevented || isTaken(event)) return;
    const isChord = (event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState('AltGraph');
    const key = isChord ? (event.key === 'z' && !event.altKey ? 'u' : '') : event.key;
    const keys = [...[...layers].map(({ current }) => current), EVERYWHERE].find((each) => Object.hasOwn(each, key));
    if (!keys) return;
    event.preventDefault();
    keys[key](event);
  });
}
