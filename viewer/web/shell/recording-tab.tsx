import { useEffect, useRef } from 'preact/hooks';
import type { Row } from '../../api/list.js';
import type { Detail } from '../../api/recording.js';
import { useCell } from '../cell.js';
import { useLoad } from '../load.js';
import { PANES, type Pane } from '../panes.js';
import { Button } from '../parts/button.js';
import { Empty, Guard, Shown, Waiting } from '../parts/frames.js';
import { moveAmongTabs } from '../parts/tab-list.js';
import { ask } from '../server.js';
import { Heading } from './heading.js';
import { useKeys } from './keys.js';
import { pulse, silence } from './live.js';
import { asks, askToRun, closeTab, forgetAsks, go, linkOf, movePane, type Tab } from './tabs.js';

interface Props {
  id: string;
  tab: Tab;
  isInFront: boolean;
}

function Panes({ id, tab, isInFront, detail, row }: Props & { detail: Detail; row: Row }) {
  const allAsks = useCell(asks);
  const panes = PANES.filter(({ fits }) => fits(detail));
  const shown = panes.find(({ name }) => name === tab.pane) ?? panes[0];
  const mounted = useRef(new Set<Pane>()).current.add(shown);
  const askedOf = ({ name }: Pane): number => allAsks[`${tab.key}/${name}`] ?? 0;
  const choose = (pane: Pane, isAgain: boolean): void => {
    go(linkOf(tab, pane.name));
    if (isAgain || (!pane.button && askedOf(pane) === 0)) askToRun(tab.key, pane.name);
  };
  useKeys(Object.fromEntries(panes.map((pane) => [pane.key, () => choose(pane, !!pane.button)])), isInFront);
  return (
    <>
      <Heading row={row} detail={detail} isInFront={isInFront} />
      <div class="pane-bar">
        <div role="tablist" aria-label="Panes" onKeyDown={moveAmongTabs}>
          {panes
            .filter((pane) => !pane.button || mounted.has(pane))
            .map((pane) => (
              <a
                key={pane.name}
                role="tab"
                href={linkOf(tab, pane.name)}
                aria-selected={pane === shown}
                tabIndex={pane === shown ? 0 : -1}
                onClick={(event) => {
                  if (event.ctrlKey || event.metaKey) return;
                  event.preventDefault();
                  choose(pane, false);
                }}
              >
                {pane.title}
              </a>
            ))}
        </div>
        {panes.map(
          (pane) =>
            pane.button && (
              <Button key={pane.name} {...pane.button} hint={pane.key} onClick={() => choose(pane, true)} />
            ),
        )}
      </div>
      {panes
        .filter((pane) => mounted.has(pane))
        .map((pane) => (
          <section key={pane.name} class={`pane ${pane.name}`} aria-label={pane.title} hidden={pane !== shown}>
            <Guard name={pane.title}>
              <pane.View
                id={id}
                detail={{ ...detail, row }}
                isInFront={isInFront && pane === shown}
                asked={askedOf(pane)}
                run={() => askToRun(tab.key, pane.name)}
                position={tab.positions[pane.name] ?? ''}
                moveTo={(position) => movePane(tab, pane.name, position)}
              />
            </Guard>
          </section>
        ))}
    </>
  );
}

function Loaded(props: Props & { row: Row }) {
  const detail = useLoad(() => ask('detail', { id: props.id }), []);
  return <Shown of={detail}>{(value) => <Panes {...props} detail={value} />}</Shown>;
}

export function RecordingTab(props: Props) {
  const { id, tab, isInFront } = props;
  const version = useCell(pulse)?.version;
  const row = useLoad(() => ask('row', { id }), [isInFront && version]);
  const isOffline = useCell(silence) !== undefined;
  const known = useRef(row.value);
  known.current = row.value ?? (isOffline ? known.current : undefined);
  useEffect(() => void (row.problem && forgetAsks(tab.key)), [row.problem]);
  if (known.current) return <Loaded {...props} row={known.current} />;
  if (!row.problem) return <Waiting />;
  return (
    <Empty title={row.problem}>
      <p>
        If you have just deleted it, <kbd>u</kbd> brings it back.
      </p>
      <Button label="Close this tab" onClick={() => closeTab(tab.key)} />
    </Empty>
  );
}
