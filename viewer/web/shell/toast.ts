import { Cell } from '../cell.js';

const SHOWN_MS = 12_000;

export interface Toast {
  text: string;
  isProblem?: boolean;
  canUndo?: boolean;
}

export const toast = new Cell<Toast | undefined>(undefined);

export function tell(news: Toast): void {
  toast.value = news;
  setTimeout(() => {
    if (toast.value === news && !news.canUndo) toast.value = undefined;
  }, SHOWN_MS);
}
