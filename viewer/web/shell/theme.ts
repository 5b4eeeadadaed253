import { keptCell } from '../cell.js';

/** With none, it is the system's. */
const theme = keptCell<'light' | 'dark' | null>('localStorage', 'theme', null);

export function switchTheme(): void {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (theme.value ?? system) === 'dark' ? 'light' : 'dark';
  theme.value = next === system ? null : next;
}

export function watchTheme(): void {
  const apply = (): void => {
    document.documentElement.style.colorScheme = theme.value ?? '';
  };
  theme.watch(apply);
  apply();
}
