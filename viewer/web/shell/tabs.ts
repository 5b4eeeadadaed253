// The open tabs, and the address that names the one in front: #/recording/ID/PANE/POSITION or #/PAGE.
import { Cell, keptCell } from '../cell.js';

const MOST_TABS = 30;

export interface Tab {
  /** `recording/ID`, or a page's name. */
  key: string;
  id?: string;
  pane: string;
  /** For each pane that has been shown, where it is: a step, or the other recording. */
  positions: Record<string, string>;
}

export const tabs = keptCell<Tab[]>('sessionStorage', 'tabs', []);
export const front = new Cell<string | undefined>(undefined);
/** How often the user has asked each pane to run, by `KEY/PANE`. No link and no reload sets it. */
export const asks = new Cell<Record<string, number>>({});

export function linkTo(id: string, pane = 'overview', position = ''): string {
  return `#/recording/${[id, pane, position]
    .filter(Boolean)
    .map((part) => encodeURIComponent(part.toWellFormed()))
    .join('/')}`;
}

export function linkOf({ key, id, pane, positions }: Tab, shown = pane): string {
  return id === undefined ? `#/${key}` : linkTo(id, shown, positions[shown]);
}

function partsOf(link: string): string[] {
  try {
    return link.split('/').slice(1).map(decodeURIComponent);
  } catch {
    return [];
  }
}

function follow(): void {
  const [kind, id, pane = 'overview', position = ''] = partsOf(location.hash);
  const isRecording = kind === 'recording' && !!id;
  const key = isRecording ? `recording/${id}` : kind || undefined;
  if (key !== undefined) {
    const old = tabs.value.find((tab) => tab.key === key);
    const tab = { key, id: isRecording ? id : undefined, pane, positions: { ...old?.positions, [pane]: position } };
    tabs.value = old ? tabs.value.map((each) => (each === old ? tab : each)) : [...tabs.value, tab].slice(-MOST_TABS);
  }
  front.value = key;
}

export function go(link: string, how: 'pushState' | 'replaceState' = 'pushState'): void {
  if (link !== location.hash) history[how](null, '', link);
  follow();
}

/** Goes to a recording's tab as it was left, or opens one. */
export function openRecording(id: string, pane?: string): void {
  const tab = tabs.value.find((each) => each.id === id);
  go(tab ? linkOf(tab, pane) : linkTo(id, pane));
}

/** Notes where a pane is, unless the user has gone elsewhere since the tab was drawn. */
export function movePane(tab: Tab, pane: string, position: string): void {
  const [, id, shown = 'overview'] = partsOf(location.hash);
  if (id && id === tab.id && shown === tab.pane) go(linkTo(id, pane, position), 'replaceState');
}

export function askToRun(key: string, pane: string): void {
  const name = `${key}/${pane}`;
  asks.value = { ...asks.value, [name]: (asks.value[name] ?? 0) + 1 };
}

/** So that nothing runs by itself when the tab's panes come back. */
export function forgetAsks(key: string): void {
  asks.value = Object.fromEntries(Object.entries(asks.value).filter(([name]) => !name.startsWith(`${key}/`)));
}

export function closeTab(key: string): void {
  const at = tabs.value.findIndex((tab) => tab.key === key);
  tabs.value = tabs.value.filter((tab) => tab.key !== key);
  forgetAsks(key);
  const next = tabs.value[Math.min(at, tabs.value.length - 1)];
  if (front.value === key) go(next ? linkOf(next) : '#/', 'replaceState');
}

export function turnTab(by: number): void {
  const next = tabs.value.at((tabs.value.findIndex(({ key }) => key === front.value) + by) % tabs.value.length);
  if (next) go(linkOf(next));
}

export function watchAddress(): void {
  addEventListener('hashchange', follow);
  follow();
}
