import type { Detail } from '../../api/recording.js';

export interface PageProps {
  isInFront: boolean;
  /** How often the user has asked it to run. Opening a link is not asking. */
  asked: number;
  run(): void;
}

export interface PaneProps extends PageProps {
  id: string;
  detail: Detail;
  /** The last part of its link. */
  position: string;
  moveTo(position: string): void;
}
