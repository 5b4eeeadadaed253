import { useRef } from 'preact/hooks';
import { PAGES, PANES } from '../panes.js';
import { Button } from '../parts/button.js';
import { useKeys } from './keys.js';

const topics = (): Record<string, string[][]> => ({
  'The list': [
    ['/', 'Search'],
    ['j k', 'Next and previous'],
    ['Enter', 'Open'],
    ['→ ←', 'Open and close a group'],
    ['Space', 'Select'],
    ['Delete', 'Delete'],
    ['u', 'Undo'],
    ['b', 'Hide or show it'],
  ],
  'A recording': [...PANES.map(({ key, title }) => [key, title]), ['n', 'Name'], ['+', 'Tag']],
  'Time travel': [
    ['→ ←', 'Step forward and back'],
    ['↓ ↑', 'Step over calls'],
    ['Shift+↑', 'Step out'],
    ['Home End', 'First and last step'],
  ],
  Tabs: [
    ['[ ]', 'Previous and next tab'],
    ['w', 'Close the tab'],
    ...PAGES.map(({ key, title }) => [`Shift+${key}`, title]),
  ],
});

export function Help() {
  const dialog = useRef<HTMLDialogElement>(null);
  const show = (): void => dialog.current?.showModal();
  useKeys({ '?': show });
  return (
    <>
      <Button look="icon" icon="keys" label="Keyboard shortcuts" hint="?" onClick={show} />
      <dialog ref={dialog} class="help" aria-label="Keyboard shortcuts">
        <header>
          <h2>Keyboard shortcuts</h2>
          <Button look="icon" icon="close" label="Close" onClick={() => dialog.current?.close()} />
        </header>
        {Object.entries(topics()).map(([topic, rows]) => (
          <section key={topic}>
            <h3>{topic}</h3>
            {rows.map(([keys, meaning]) => (
              <p key={keys}>
                <span>{meaning}</span>
                {keys.split(' ').map((key) => (
                  <kbd key={key}>{key}</kbd>
                ))}
              </p>
            ))}
          </section>
        ))}
      </dialog>
    </>
  );
}
