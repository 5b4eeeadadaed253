import { useState } from 'preact/hooks';
import { useCell } from '../../cell.js';
import { useLoad } from '../../load.js';
import { Shown } from '../../parts/frames.js';
import { ask } from '../../server.js';
import { about } from '../../shell/live.js';
import { FileEditor } from './file-editor.js';
import { Published } from './published.js';
import type { Schema } from './schema.js';

export function RulesPage() {
  const [reading, setReading] = useState(0);
  const loaded = useLoad(async () => ({ reading, file: await ask('rules', {}) }), [reading]);
  const hasFleet = useCell(about)?.hasFleet;
  return (
    <div class="page rules">
      <Shown of={loaded}>
        {({ reading, file }) => (
          <>
            <section class="stack" aria-label="Rule file">
              <FileEditor key={reading} file={file} onReload={() => setReading(reading + 1)} />
            </section>
            {hasFleet && <Published root={file.schema as Schema} />}
          </>
        )}
      </Shown>
    </div>
  );
}
