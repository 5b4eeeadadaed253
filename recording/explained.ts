// A recording as a person reads it: with its cause, and with each stack in the user's terms. It is not for replay.
import type { Catalog } from './dump/catalog.js';
import { DumpError } from './dump/error.js';
import { DumpReader, readBody } from './dump/reader.js';
import { causeFrames, placedCauseOf } from './failure.js';
import type { Explained } from './overview.js';
import type { Recording } from './recording.js';
import { relocateStacks } from './stack-texts.js';

/** A recording whose stored source is damaged can still be read, without its sources. */
function readWhatIsIntact({ entries: [{ summary, place }], sources }: Catalog): Recording {
  try {
    return new DumpReader(sources).read(place);
  } catch (error) {
    if (!(error instanceof DumpError)) throw error;
    return { summary, body: readBody(place), sources: [] };
  }
}

/** Reads the first recording of a catalog. */
export function readExplained(catalog: Catalog): Explained {
  const recording = readWhatIsIntact(catalog);
  const explained = { ...recording, cause: placedCauseOf(recording), frames: causeFrames(recording) };
  relocateStacks(recording);
  return explained;
}
