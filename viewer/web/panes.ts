// Every pane of a recording and every page is registered here. Its tab, link, key and guard follow from that.
import type { FunctionComponent } from 'preact';
import type { Detail } from '../api/recording.js';
import { AgentsPage } from './pages/agents.js';
import { HistoryPage } from './pages/history.js';
import { RulesPage } from './pages/rules/page.js';
import { VerifyPage } from './pages/verify.js';
import { ComparePane } from './panes/compare.js';
import { DebugPane } from './panes/debug.js';
import { HttpPane } from './panes/http/pane.js';
import { OverviewPane } from './panes/overview/pane.js';
import type { PageProps, PaneProps } from './panes/props.js';
import { ReplayPane } from './panes/replay.js';
import { TestPane } from './panes/test.js';
import { TravelPane } from './panes/travel/pane.js';
import type { IconName } from './parts/icon.js';

export interface Pane {
  /** In links. */
  name: string;
  title: string;
  key: string;
  fits(detail: Detail): boolean;
  /** It has a button, which runs it anew each time, and a tab only once it has been shown. */
  button?: { label: string; icon: IconName };
  View: FunctionComponent<PaneProps>;
}

export interface Page {
  name: string;
  title: string;
  key: string;
  icon: IconName;
  View: FunctionComponent<PageProps>;
}

const hasCode = ({ hasCode }: Detail): boolean => hasCode;
const button = (label: string, icon: IconName): Pane['button'] => ({ label, icon });

/** A recording opens at the first that fits it. */
export const PANES: Pane[] = [
  { name: 'overview', title: 'Overview', key: 'o', fits: hasCode, View: OverviewPane },
  { name: 'http', title: 'HTTP', key: 'h', fits: ({ row }) => !!row.summary.http, View: HttpPane },
  { name: 'travel', title: 'Time travel', key: 't', fits: hasCode, View: TravelPane },
  { name: 'compare', title: 'Compare', key: 'c', fits: () => true, View: ComparePane },
  { name: 'replay', title: 'Replay', key: 'r', fits: hasCode, button: button('Replay', 'play'), View: ReplayPane },
  { name: 'debug', title: 'Debug', key: 'd', fits: hasCode, button: button('Debug', 'debug'), View: DebugPane },
  { name: 'test', title: 'Test', key: 'g', fits: hasCode, button: button('Generate a test', 'test'), View: TestPane },
];

export const PAGES: Page[] = [
  { name: 'verify', title: 'Verify all', key: 'V', icon: 'verify', View: VerifyPage },
  { name: 'http', title: 'HTTP history', key: 'H', icon: 'http', View: HistoryPage },
  { name: 'agents', title: 'Agents', key: 'A', icon: 'agents', View: AgentsPage },
  { name: 'rules', title: 'Rules', key: 'R', icon: 'rules', View: RulesPage },
];
