import { useEffect, useRef } from 'preact/hooks';
import { useCell } from '../cell.js';
import { useLoad } from '../load.js';
import { PAGES } from '../panes.js';
import { Button } from '../parts/button.js';
import { Empty, Guard } from '../parts/frames.js';
import { Icon } from '../parts/icon.js';
import { moveAmongTabs } from '../parts/tab-list.js';
import { ask } from '../server.js';
import { titleOf, toneOf } from '../words.js';
import { pulse } from './live.js';
import { RecordingTab } from './recording-tab.js';
import { asks, askToRun, closeTab, front, linkOf, type Tab, tabs } from './tabs.js';
import { Welcome } from './welcome.js';

const pageOf = ({ key }: Tab) => PAGES.find(({ name }) => name === key);

function TabHandle({ tab, isInFront }: { tab: Tab; isInFront: boolean }) {
  const { id, key } = tab;
  const version = useCell(pulse)?.version;
  const { value: row, problem } = useLoad(async () => (id ? ask('row', { id }) : undefined), [version]);
  const title = row ? titleOf(row) : (pageOf(tab)?.title ?? (problem || !id ? 'Not found' : '…'));
  const link = useRef<HTMLAnchorElement>(null);
  useEffect(() => {
    if (!isInFront) return;
    document.title = `${title} · seam-agent`;
    link.current?.parentElement?.scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [isInFront, title]);
  return (
    <div class={`tab ${isInFront ? 'front' : ''}`} role="presentation">
      <a ref={link} role="tab" href={linkOf(tab)} aria-selected={isInFront} tabIndex={isInFront ? 0 : -1}>
        <Icon name={row ? toneOf(row) : (pageOf(tab)?.icon ?? 'plain')} />
        <span class="clipped">{title}</span>
        {row && <span class="muted">#{row.index}</span>}
      </a>
      <Button look="icon" icon="close" label="Close the tab" hint="w" onClick={() => closeTab(key)} />
    </div>
  );
}

function PageTab({ tab, isInFront }: { tab: Tab; isInFront: boolean }) {
  const asked = useCell(asks)[`${tab.key}/page`] ?? 0;
  const page = pageOf(tab);
  if (page) return <page.View isInFront={isInFront} asked={asked} run={() => askToRun(tab.key, 'page')} />;
  return (
    <Empty title="There is no such page">
      <p>Choose a recording from the list.</p>
    </Empty>
  );
}

/** Every tab stays in the document, and so keeps what was opened, typed and scrolled in it. */
export function Workspace() {
  const [all, frontKey] = [useCell(tabs), useCell(front)];
  return (
    <main>
      {all.length > 0 && (
        <div class="tabs" role="tablist" aria-label="Open tabs" onKeyDown={moveAmongTabs}>
          {all.map((tab) => (
            <TabHandle key={tab.key} tab={tab} isInFront={tab.key === frontKey} />
          ))}
        </div>
      )}
      {all.map((tab) => {
        const props = { tab, isInFront: tab.key === frontKey };
        return (
          <div key={tab.key} class="tab-body" role="tabpanel" hidden={!props.isInFront}>
            <Guard name="This tab">{tab.id ? <RecordingTab {...props} id={tab.id} /> : <PageTab {...props} />}</Guard>
          </div>
        );
      })}
      {frontKey === undefined && <Welcome />}
    </main>
  );
}
