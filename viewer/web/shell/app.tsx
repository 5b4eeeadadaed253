import { keptCell, useCell } from '../cell.js';
import { Sidebar } from '../list/sidebar.js';
import { PAGES } from '../panes.js';
import { Button } from '../parts/button.js';
import { Guard, Notice } from '../parts/frames.js';
import { Icon } from '../parts/icon.js';
import { undo } from './edits.js';
import { Help } from './help.js';
import { useKeys } from './keys.js';
import { about, silence } from './live.js';
import { askToRun, go } from './tabs.js';
import { switchTheme } from './theme.js';
import { toast } from './toast.js';
import { Workspace } from './workspace.js';

const isListHidden = keptCell('sessionStorage', 'list-hidden', false);

function switchList(): void {
  isListHidden.value = !isListHidden.value;
}

function openPage(name: string): void {
  go(`#/${name}`);
  askToRun(name, 'page');
}

function TopBar() {
  const { store, root = '', asRecorded } = useCell(about) ?? {};
  const isLive = useCell(silence) === undefined;
  useKeys(Object.fromEntries(PAGES.map(({ key, name }) => [key, () => openPage(name)])));
  return (
    <header class="top">
      <h1>
        <Icon name="logo" />
        seam-agent
      </h1>
      <span class="store" title={store}>
        {store?.replace(root, root.replace(/^.*[\\/]/, ''))}
      </span>
      <span class={`badge ${isLive ? 'good' : 'bad'}`}>{isLive ? 'live' : 'offline'}</span>
      {asRecorded && <span class="badge warn">runs the recorded source</span>}
      <nav aria-label="Pages">
        {PAGES.map(({ name, title, key, icon }) => (
          <Button
            key={name}
            look="quiet"
            icon={icon}
            label={title}
            hint={`Shift+${key}`}
            onClick={() => openPage(name)}
          />
        ))}
      </nav>
      <Button look="icon" icon="panel" label="Hide or show the list" hint="b" onClick={switchList} />
      <Button look="icon" icon="theme" label="Switch between light and dark" onClick={switchTheme} />
      <Help />
    </header>
  );
}

function Toast() {
  const news = useCell(toast);
  const dismiss = (): void => {
    toast.value = undefined;
  };
  return (
    <output class="toasts">
      {news && (
        <div class={`toast ${news.isProblem ? 'problem' : ''}`}>
          {news.text}
          {news.canUndo && <Button look="quiet" label="Undo" hint="u" onClick={undo} />}
          <Button look="icon" icon="close" label="Dismiss" onClick={dismiss} />
        </div>
      )}
    </output>
  );
}

export function App() {
  const problem = useCell(silence);
  const isHidden = useCell(isListHidden);
  useKeys({ b: switchList });
  return (
    <div class="app">
      <TopBar />
      {problem && <Notice tone="bad">{problem}</Notice>}
      <div class="columns">
        <aside class="sidebar" hidden={isHidden}>
          <Guard name="The list">
            <Sidebar />
          </Guard>
        </aside>
        <Workspace />
      </div>
      <Toast />
    </div>
  );
}
